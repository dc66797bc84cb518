package events

// eligibilityTypes are the facts that the FTSE GEIS screens and regional review read.
var eligibilityTypes = map[Scope][]Data{}
