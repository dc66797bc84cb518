package process

import "syscall"

// attributes end the child even if the test binary is killed or times out.
func attributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
