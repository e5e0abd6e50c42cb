package e2e

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"syscall"
	"testing"
	"time"

	"github.com/stackel/stackel/internal/testenv"
)

// patience is how long a server or a page may take, on a busy machine.
const patience = 2 * time.Minute

// serve starts a server that lives until the test ends, and returns the first
// group of the pattern with which it announces its address.
func serve(t *testing.T, cmd *exec.Cmd, announcement string) string {
	t.Helper()
	output, err := cmd.StdoutPipe()
	must(t, err)
	cmd.Stderr, cmd.WaitDelay = cmd.Stdout, 10*time.Second
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // its status after a signal says nothing
	defer time.AfterFunc(patience, func() { output.Close() }).Stop()

	var log bytes.Buffer
	pattern := regexp.MustCompile(announcement)
	for lines := bufio.NewScanner(io.TeeReader(output, &log)); lines.Scan(); {
		if match := pattern.FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return match[1]
		}
	}
	t.Fatalf("%s did not start:\n%s", cmd, &log)
	return ""
}

// A browser is a headless Chromium, driven by https://www.w3.org/TR/webdriver2/.
type browser struct {
	t   *testing.T
	url string
}

type fields = map[string]any

func openBrowser(t *testing.T) *browser {
	chromium, profile := testenv.Program(t, "chromium"), t.TempDir()
	driver := command(t, testenv.Program(t, "chromedriver"), "--port=0")
	b := &browser{t, "http://127.0.0.1:" + serve(t, driver, `started successfully on port (\d+)`) + "/session"}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--no-proxy-server",
		"--user-data-dir=" + profile,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise
	}
	var session struct{ SessionID string }
	options := fields{"goog:chromeOptions": fields{"binary": chromium, "args": args}, "timeouts": fields{"script": patience.Milliseconds()}}
	b.call(http.MethodPost, "", fields{"capabilities": fields{"alwaysMatch": options}}, &session)
	b.url += "/" + session.SessionID
	return b
}

// close must come before the test ends, which stops the driver.
func (b *browser) close() { b.call(http.MethodDelete, "", nil, nil) }

func (b *browser) call(method, path string, parameters fields, result any) {
	b.t.Helper()
	var body bytes.Buffer
	if parameters != nil {
		must(b.t, json.NewEncoder(&body).Encode(parameters))
	}
	request, err := http.NewRequest(method, b.url+path, &body)
	must(b.t, err)
	response, err := http.DefaultClient.Do(request)
	must(b.t, err)
	defer response.Body.Close()
	var answer struct{ Value json.RawMessage }
	must(b.t, json.NewDecoder(response.Body).Decode(&answer))
	if response.StatusCode != http.StatusOK {
		b.t.Fatalf("%s %s: %.1000s", method, path, answer.Value)
	}
	if result != nil {
		must(b.t, json.Unmarshal(answer.Value, result))
	}
}

// evaluate stores the value of a JavaScript expression, or of its promise, in result.
func (b *browser) evaluate(expression string, result any) {
	b.t.Helper()
	b.call(http.MethodPost, "/execute/sync", fields{"script": "return " + expression, "args": []any{}}, result)
}

func (b *browser) waitFor(condition string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
		var holds bool
		if b.evaluate("Boolean("+condition+")", &holds); holds {
			return
		}
	}
	var text string
	b.evaluate("document.body.innerText", &text)
	b.t.Fatalf("waited in vain for %s, on a page that says:\n%.3000s", condition, text)
}

func (b *browser) screenshot(path string) {
	var picture []byte
	b.call(http.MethodGet, "/screenshot", nil, &picture)
	must(b.t, os.WriteFile(path, picture, 0o666))
}
