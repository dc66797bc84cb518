// Package parameterfile reads a user's overrides of the methodologies' parameters from YAML:
//
//	ftse-geis:
//	  headroom_step: 5%
//	  float_buffer:
//	    - {from: 2025-06-01, value: 2%}
package parameterfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

const maxBytes = 1 << 20

// Read returns the overrides in a file, checked against the parameters that exist.
func Read(path string) (events.Parameters, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxBytes {
		return nil, fmt.Errorf("%s: over 1 MiB; list only the parameters to change", path)
	}
	return parse(path, text)
}

func parse(path string, text []byte) (events.Parameters, error) {
	if isUTF16 := bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")); !isUTF16 {
		for i, line := range bytes.Split(text, []byte("\n")) {
			if !utf8.Valid(line) {
				return nil, fmt.Errorf("%s:%d: the text is not UTF-8; save the file as UTF-8", path, i+1)
			}
		}
		text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")) // as pasted from a web page
	}
	r := reader{path, events.Parameters{}}
	for documents := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var root yaml.Node // nodes keep a number's own digits, and its line
		if err := documents.Decode(&root); errors.Is(err, io.EOF) {
			return r.overrides, nil
		} else if err != nil {
			return nil, fmt.Errorf(`%s: %w; write "name: value", and indent with spaces, not tabs`, path, err)
		}
		for _, document := range root.Content {
			if document.Tag == "!!null" {
				continue
			}
			if err := r.readMapping("", document); err != nil {
				return nil, err
			}
		}
	}
}

type reader struct {
	path      string
	overrides events.Parameters
}

func (r reader) fault(at *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.path, at.Line, fmt.Errorf(format, args...))
}

// readMapping takes a name either whole, as ftse-uk.float_buffer, or under its methodology.
func (r reader) readMapping(prefix string, mapping *yaml.Node) error {
	if mapping.Kind != yaml.MappingNode {
		return r.fault(mapping, `write "methodology:" and, indented below it, "parameter: value"`)
	}
	for i := 0; i < len(mapping.Content); i += 2 {
		key, value := mapping.Content[i], mapping.Content[i+1]
		var err error
		if prefix == "" && value.Kind == yaml.MappingNode {
			err = r.readMapping(key.Value+".", value)
		} else {
			err = r.readParameter(events.ParameterName(prefix+key.Value), key, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r reader) readParameter(name events.ParameterName, key, node *yaml.Node) error {
	if r.overrides[name] != nil {
		return r.fault(key, "%s is given twice; list its values under one name", name)
	}
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode && len(node.Content) > 0 {
		items = node.Content
	}
	for _, item := range items {
		value, err := r.readValue(item)
		if err != nil {
			return err
		}
		r.overrides[name] = append(r.overrides[name], value)
	}
	if _, err := projections.Parameters(events.Parameters{name: r.overrides[name]}); err != nil {
		return r.fault(key, "%w", err)
	}
	return nil
}

func (r reader) readValue(node *yaml.Node) (events.DatedValue, error) {
	var dated events.DatedValue
	if node.Kind == yaml.ScalarNode && node.Tag != "!!null" {
		return events.DatedValue{Value: node.Value}, nil
	}
	hasValue := false
	for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
		switch key, value := node.Content[i], node.Content[i+1]; key.Value {
		case "value":
			dated.Value, hasValue = value.Value, value.Kind == yaml.ScalarNode
		case "from":
			var err error
			if dated.From, err = calendar.ParseDay(value.Value); err != nil {
				return dated, r.fault(value, "from: %w", err)
			}
		default:
			return dated, r.fault(key, "%.40q is not known; write from and value", key.Value)
		}
	}
	if !hasValue {
		return dated, r.fault(node, "there is no value; write one, or a list such as [{from: 2025-06-01, value: 5%%}]")
	}
	return dated, nil
}
