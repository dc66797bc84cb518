package console

import (
	"context"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

type alerts struct {
	*replay.Alerts
	sheet *sheet[replay.Alert]
}

func askAlerts(ctx context.Context, log replay.Source, _ query.Point, request query.DayRequest) (*alerts, error) {
	answer, err := query.Alerts.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return &alerts{answer, newSheet(report.Alerts, answer.Rows, "security", "stake", "detail", "code", "held", "raised", "advice", "events")}, nil
}

func (c *console) showAlerts(v *visit) (*alerts, error) {
	request := query.DayRequest{Scope: query.Scope{ReadOptions: v.View}}
	if err := v.Here.read("as_of", &request.AsOf); err != nil {
		return nil, err
	}
	answer, err := c.alerts.get(v, request)
	if err != nil {
		return nil, err
	}
	day := answer.AsOf.String()
	v.Title = "Alerts on " + day
	return answer, answer.sheet.control(v, table{Label: v.Title, Search: "Id, code or text", name: "alerts-" + day, Empty: "Nothing looks wrong on " + day + "."}, "code")
}
