package feed

import (
	"encoding/json"

	"github.com/nats-io/nats.go"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

// Answer sends a receipt to the feed that holds the token, in parts if it is too long for one message.
func Answer(conn *broker.Conn, token string, receipt Receipt) error {
	body, err := json.Marshal(receipt)
	if err != nil {
		return err
	}
	if len(body) <= conn.Room() || len(receipt.Outcomes) < 2 {
		return conn.Publish(broker.OutcomesPrefix+token, body)
	}
	front, back := receipt, receipt
	half := len(receipt.Outcomes) / 2
	front.Outcomes = receipt.Outcomes[:half]
	back.Outcomes, back.First = receipt.Outcomes[half:], receipt.First+half
	if err := Answer(conn, token, front); err != nil {
		return err
	}
	return Answer(conn, token, back)
}

// AnswerProgress tells each feed that asks the position up to which messages have been answered, until conn closes.
func AnswerProgress(conn *broker.Conn, progress func() (answer Receipt, reply bool)) error {
	_, err := conn.Subscribe(broker.ProgressSubject, func(poll *nats.Msg) {
		answer, reply := progress()
		if token := readRequest(poll.Header).Token; token != "" && reply {
			_ = Answer(conn, token, answer) // the feed asks again
		}
	})
	return err
}
