// Package suggest turns a name that is not known into a hint.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	longestCompared = 64
	mostListed      = 20
)

// Nearest returns the known name that is closest to name, and whether it is close enough to be a typo.
func Nearest[S ~string](name S, known []S) (nearest S, typo bool) {
	typed := strings.ToLower(string(name[:min(len(name), longestCompared)]))
	best := -1
	for _, candidate := range known {
		if distance := levenshtein.ComputeDistance(typed, strings.ToLower(string(candidate))); best < 0 || distance < best {
			nearest, best = candidate, distance
		}
	}
	return nearest, best >= 0 && best <= max(2, len(nearest)/3)
}

// Hint says what to write instead of name: the nearest known name after a typo, or else the choices.
func Hint[S ~string](name S, known []S) string {
	nearest, typo := Nearest(name, known)
	switch {
	case len(known) == 0:
		return "leave it out"
	case typo:
		return fmt.Sprintf("did you mean %q?", nearest)
	case len(known) > mostListed:
		return fmt.Sprintf("the nearest known is %q", nearest)
	}
	choices := make([]string, len(known))
	for i, candidate := range known {
		choices[i] = string(candidate)
	}
	return "write one of " + strings.Join(choices, ", ")
}
