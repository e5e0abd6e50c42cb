"""jupyter_kernel_test's suite for the installed kernel, and checks that need real processes."""

import os
import signal
import subprocess
import sys
import unittest

import jupyter_kernel_test
import psutil


class Suite(jupyter_kernel_test.KernelTests):
    kernel_name = "stackel"
    language_name = "go"
    file_extension = ".go"

    code_hello_world = 'import "fmt"\nfmt.Println("hello, world")'
    code_stderr = 'import ("fmt"; "os")\nfmt.Fprintln(os.Stderr, "oops")'
    completion_samples = [{"text": "display.Markd"}, {"text": "recov", "matches": {"recover"}}]
    complete_code_samples = ["1", "x := 1", "func f() int {\n\treturn 1\n}"]
    incomplete_code_samples = ["for {", "s := `open", "f(1,"]
    invalid_code_samples = ["x := )("]
    code_generate_error = 'panic("boom")'
    code_execute_result = [{"code": "6 * 7", "result": "42"}, {"code": "1 < 2", "result": "true"}]
    code_display_data = [
        {"code": 'display.HTML("<b>bold</b>")', "mime": "text/html"},
        {"code": 'display.Markdown("# title")', "mime": "text/markdown"},
    ]
    code_history_pattern = "6 ? 7*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "display.HTML"
    code_clear_output = "display.Clear()"

    test_pager = None  # payloads are deprecated, and the kernel sends none

    def test_user_expressions(self):
        reply = self.kc.execute_interactive("seven := 7", user_expressions={"good": "seven * 6", "bad": "eight"}, timeout=20)
        values = reply["content"]["user_expressions"]
        self.assertEqual(values["good"]["data"]["text/plain"], "42")
        self.assertIn("eight", values["bad"]["evalue"])

    def test_interrupt_by_signal(self):
        self.flush_channels()
        self.kc.execute('println("running")\nfor {}')
        while self.kc.get_iopub_msg(timeout=20)["msg_type"] != "stream":
            pass
        self.km.signal_kernel(signal.SIGINT)
        self.assertEqual(self.get_non_kernel_info_reply(timeout=20)["content"]["status"], "error")
        self.assertEqual(self.kc.execute_interactive("x := 1", timeout=20)["content"]["status"], "ok")


class Orphan(unittest.TestCase):
    def test_kernel_ends_with_its_front_end(self):
        front_end = (
            "import os, jupyter_client.manager as m; k, _ = m.start_new_kernel(kernel_name='stackel');"
            "print(k.provisioner.pid, flush=True); input(); os._exit(0)"
        )
        with subprocess.Popen([sys.executable, "-c", front_end], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            kernel = psutil.Process(int(process.stdout.readline()))
            process.stdin.write(os.linesep.encode())
        try:
            kernel.wait(10)
        except psutil.TimeoutExpired:
            status = kernel.status()
            kernel.kill()
            self.assertEqual(status, psutil.STATUS_ZOMBIE)  # a container may have nobody to reap it


if __name__ == "__main__":
    unittest.main()
