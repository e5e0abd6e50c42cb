package main

import (
	"fmt"
	"strings"

	"github.com/stackel/stackel/solverlib"
)

// openModel reads the model that a command names, with its --set flags.
func openModel(name string, sets []string) (*solverlib.Model, error) {
	params, err := namedValues("--set", sets)
	if err != nil {
		return nil, err
	}
	return solverlib.LoadWith(name, params)
}

// namedValues reads the NAME=VALUE arguments of a flag that may be repeated.
func namedValues(flag string, arguments []string) (solverlib.Params, error) {
	values := solverlib.Params{}
	for _, argument := range arguments {
		name, value, ok := strings.Cut(argument, "=")
		name = strings.TrimSpace(name)
		if !ok || name == "" {
			return nil, fmt.Errorf("%s %q: write NAME=VALUE", flag, argument)
		}
		if _, twice := values[name]; twice {
			return nil, fmt.Errorf("%s gives %s twice", flag, name)
		}
		values[name] = strings.TrimSpace(value)
	}
	return values, nil
}
