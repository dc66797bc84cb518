package processor

// Folder returns the data folder.
func (s *Service) Folder() string { return s.config.Folder }
