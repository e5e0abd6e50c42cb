package solverlib_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stackel/stackel/solverlib"
	"github.com/stackel/stackel/solverlib/catalog"
)

func TestTheResultNamesItsStationarity(t *testing.T) {
	m, err := catalog.Get("fbactr/tp7")
	if err != nil {
		t.Fatal(err)
	}
	for name, named := range map[string]bool{"ir": true, "fbactr": true, "penalty": true, "kkt": true, "global": false} {
		r, err := solverlib.Solve(t.Context(), m, &solverlib.Options{Method: name})
		if err != nil {
			t.Fatal(err)
		}
		document, err := json.Marshal(r)
		if err != nil || strings.Contains(string(document), `"stationarity":{"kind":"strong","residual":`) != named {
			t.Errorf("%s gives %s with the stationarity %v", name, r.Status, r.Stationarity)
		}
	}
}
