"""Types at `stackel repl` through a pseudo-terminal. The argument is the program."""

import os
import sys

import pexpect

UP, LEFT, TAB, CTRL_C, CTRL_D = "\x1b[A", "\x1b[D", "\t", "\x03", "\x04"


def start():
    repl = pexpect.spawn(sys.argv[1], ["repl", "--history", "history"], env=dict(os.environ, TERM="xterm"),
                         encoding="utf-8", timeout=30)
    repl.expect_exact(">>> ")
    return repl


def type_in(keys, *answers, prompt=">>> "):
    repl.send(keys)
    for text in (*answers, prompt):
        repl.expect_exact(text)


def leave():
    repl.send(CTRL_D)
    repl.expect(pexpect.EOF)
    assert repl.wait() == 0


repl = start()
type_in("vélocité := 20\r")
type_in("vélo" + TAB + " + 22\r", "42\r")
type_in(UP + LEFT * 2 + "1\r", "142\r")
type_in("func half() int {\r", prompt="... ")
type_in("return vélocité / 2 }\r")
type_in("abandoned(" + CTRL_C)
type_in('println("run" + "ning"); for {}\r', prompt="running")
type_in(CTRL_C)
type_in("half()\r", "10\r")
type_in('import "fmt"\r')
type_in('n := 0; fmt.Print("n" + "? "); fmt.Scan(&n); n + 1\r', prompt="n? ")
type_in("76\r", "77\r")
type_in("\x1b[200~a := 5\r\tb := 6\r\x1b[201~a * b\r", "30\r")
type_in("111 * 3\r", "333\r")
leave()

repl = start()
type_in(UP + "\r", "333\r")
leave()
