package console

import (
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

func TestAShelfAnswersEachQuestionOnce(t *testing.T) {
	log := replay.Records{{Seq: 1}}
	server := query.NewServer(func() (replay.Source, func(), error) { return log, func() {}, nil })
	defer server.Stop()
	var worked []string
	s := shelf[string, string]{size: 2, work: func(_ context.Context, _ replay.Source, _ query.Point, question string) (*string, error) {
		worked = append(worked, question)
		if question == "bad" {
			return nil, errors.New("no answer")
		}
		return &question, nil
	}}
	get := func(questions ...string) {
		for _, question := range questions {
			v := &visit{ctx: t.Context(), server: server}
			if err := v.begin(""); err != nil {
				t.Error(err)
			}
			if answer, err := s.get(v, question); (err != nil) != (question == "bad") || (err == nil && *answer != question) {
				t.Errorf("%s: %v, %v", question, answer, err)
			}
		}
	}
	var together sync.WaitGroup
	for range 20 {
		together.Go(func() { get("a") })
	}
	together.Wait()
	equal(t, worked, "a")

	get("b", "bad", "a", "c", "a", "b") // c pushes out b, which was used longest ago; a failure pushes out nothing
	equal(t, worked, "a", "b", "bad", "c", "b")

	log = append(log, replay.Records{{Seq: 2}}...)
	get("b", "b")
	equal(t, worked[5:], "b")
}
