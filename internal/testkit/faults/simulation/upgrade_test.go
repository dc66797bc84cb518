package simulation

import (
	"errors"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
)

// errUpgrade ends a process so that the next one is of a later release.
var errUpgrade = errors.New("the release is being replaced")

var thisRelease = revision.Current

func upgraded() bool { return revision.Current > thisRelease }

// wrongDefaults are those of a release that is due to be replaced, so that its successor has something to correct.
var wrongDefaults = events.Parameters{
	"ftse-uk.float_buffer":    {{Value: "30%"}},
	"ftse-uk.headroom_step":   {{Value: "5%"}},
	"ftse-uk.shares_buffer":   {{Value: "50%"}},
	"ftse-geis.float_places":  {{Value: "1"}},
	"ftse-geis.headroom_step": {{Value: "20%"}},
}

// releaseSettings returns the defaults of the release that is installed.
func (h history) releaseSettings() *events.Settings {
	defaults := *settings()
	defaults.Revision = revision.Current
	if h.upgrade != nil && !upgraded() {
		defaults.Parameters = wrongDefaults
	}
	return &defaults
}

func (p *process) mustUpgrade() (bool, error) {
	status, err := p.log.Revision()
	return upgraded() && status.Outdated(), err
}
