package events

// actionTypes are the corporate actions.
var actionTypes = map[Scope][]Data{}
