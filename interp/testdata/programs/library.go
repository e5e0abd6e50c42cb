// Odd corners of the type system, and values that pass to and from the library.
package main

import (
	"bufio"
	"container/list"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"io/fs"
	"log/slog"
	"math"
	"math/big"
	"net/url"
	"os"
	"regexp"
	"sort"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"
)

type Celsius float32
type MyBuf strings.Builder
type Rect image.Rectangle
type Handler func(int) int

func (h Handler) Twice(x int) int { return h(h(x)) }

type Opt func(*Config)
type Config struct {
	io.Writer
	fn    func(...int) int
	arr   [2][2]int
	m     map[string][]*Config
	_     int
	inner struct{ a, B int }
}
type Img struct{}

func (Img) ColorModel() color.Model { return color.GrayModel }
func (Img) Bounds() image.Rectangle { return image.Rect(0, 0, 2, 2) }
func (Img) At(x, y int) color.Color { return color.Gray{uint8(x + y)} }

type Flag bool
type Str string
type A = struct{ X int }
type E struct{ error }
type Visitor interface {
	Visit(n Expr) Visitor
}
type Expr interface {
	fmt.Stringer
	eval(env map[Var]float64) float64
}
type Var string
type Bin struct {
	op   rune
	x, y Expr
}

func (v Var) eval(e map[Var]float64) float64 { return e[v] }
func (v Var) String() string                 { return string(v) }
func (b Bin) eval(e map[Var]float64) float64 { return b.x.eval(e) + b.y.eval(e) }
func (b Bin) String() string                 { return fmt.Sprintf("(%s %c %s)", b.x, b.op, b.y) }

type ptrOnly struct{ p *int }

func (p ptrOnly) String() string { return fmt.Sprint("po", *p.p) }

type arr1 [1]*int

func (p arr1) String() string { return fmt.Sprint("a1", *p[0]) }

type empty struct{}

func (empty) String() string { return "empty" }

type big5 struct {
	a, b, c, d, e, f, g, h, i, j, k int
	x, y                            float64
}

func (b big5) Format(f fmt.State, r rune) { fmt.Fprint(f, b.a+b.k, b.y) }

type state func(int) (state, int)

func s1(n int) (state, int) {
	if n > 2 {
		return nil, n
	}
	return s1, n + 1
}

type mutA struct {
	b *mutB
	l []mutA
}
type mutB struct {
	a mutA
	c chan *mutB
	f func(mutA) mutB
	m map[*mutA]mutB
}
type Ünï struct {
	é, Ж int
	世    string
}

func two() (int, error) { return 1, nil }
func vari(a ...any) int { return len(a) }

const (
	KB float64 = 1 << (10 * (iota + 1))
	MB
)

func main() {
	fmt.Println(Handler(func(x int) int { return x * 3 }).Twice(2), Celsius(1)/3, KB, MB)
	var mb MyBuf
	(*strings.Builder)(&mb).WriteString("x")
	fmt.Println((*strings.Builder)(&mb).String())
	r := Rect(image.Rect(0, 0, 3, 4))
	r.Max.X++
	fmt.Printf("%v %T %v\n", r, r, image.Rectangle(r).Dx())
	c := Config{Writer: os.Stdout, fn: func(a ...int) int { return len(a) }}
	c.arr[1][0] = 4
	c.inner.a = 2
	c.Write([]byte("w\n"))
	fmt.Fprintln(c, c.fn(), c.fn(1, 2), c.arr, c.inner, vari(two()), vari(nil), vari(nil...), vari([]int{1}))
	var im image.Image = Img{}
	fmt.Println(im.At(1, 1), im.Bounds(), color.RGBAModel.Convert(im.At(1, 0)))
	f := Flag(1 < 2)
	if f && !f == false {
		fmt.Printf("%v %T %q\n", f, !f, Str("a")+Str("b")[0:1])
	}
	for i, ch := range Str("aé") {
		fmt.Print(i, ch, " ")
	}
	fmt.Println(A{1} == struct{ X int }{1}, E{io.EOF}, errors.Is(E{io.EOF}, io.EOF), E{io.EOF} == E{io.EOF})
	var e Expr = Bin{'+', Var("x"), Bin{'+', Var("y"), Var("x")}}
	fmt.Println(e, e.eval(map[Var]float64{"x": 1, "y": 2}), []Expr{e}, e == e, Expr.String(e))
	fmt.Printf("%#v\n", Bin{})
	n := 5
	fmt.Println(ptrOnly{&n}, arr1{&n}, empty{}, &empty{}, &ptrOnly{&n}, big5{a: 1, k: 2, y: .5}, []any{&big5{}})
	for s, k := state(s1), 0; s != nil; s, k = s(k) {
		fmt.Print(k)
	}
	var mbb mutB
	mbb.a.b = &mbb
	mbb.a.l = append(mbb.a.l, mutA{})
	mbb.m = map[*mutA]mutB{&mbb.a: {}}
	fmt.Printf("%T %v %v %+v\n", mbb, len(mbb.a.b.a.l), mbb.m[&mbb.a].f == nil, Ünï{1, 2, "x"})
	u := Ünï{}
	u.Ж++
	u.é += 2
	u.世 = "y"
	fmt.Println(u)
	l := list.New()
	l.PushBack(u)
	fmt.Println(l.Front().Value.(Ünï).é)
	x := new(big.Int).Exp(big.NewInt(2), big.NewInt(100), nil)
	fmt.Println(x, new(big.Rat).SetFrac64(2, 4), big.Above, math.Copysign(0, -1), -math.Abs(0), math.MaxFloat64, math.SmallestNonzeroFloat64, uint64(math.MaxUint64), math.MinInt64, float32(math.MaxFloat32))
	w := csv.NewWriter(os.Stdout)
	w.Comma = ';'
	w.WriteAll([][]string{{"a", "b"}})
	bw := bufio.NewWriter(os.Stdout)
	defer bw.Flush()
	tw := tabwriter.NewWriter(bw, 0, 8, 2, ' ', tabwriter.AlignRight|tabwriter.Debug)
	fmt.Fprintln(tw, "a\tb\t")
	tw.Flush()
	_, err := os.Stat("absent")
	var pe *fs.PathError
	fmt.Println(errors.As(err, &pe), pe.Op, pe.Err, errors.Is(err, fs.ErrNotExist), os.ModeDir|0o755, os.O_APPEND)
	_, err = strconv.Atoi("x")
	if ne, ok := err.(*strconv.NumError); ok {
		fmt.Println(ne.Func, ne.Err == strconv.ErrSyntax)
	}
	fmt.Println(regexp.MustCompile("a+").ReplaceAllStringFunc("baab", strings.ToUpper), strings.Map(unicode.ToUpper, "ab"), strings.FieldsFunc("a1b", unicode.IsDigit))
	d := 90 * time.Minute
	fmt.Println(d/time.Hour, d.Hours(), time.Duration(n)*time.Second, float64(d)/2, time.March+1, time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC).Weekday() == time.Wednesday, -d, d%7, d>>1)
	h := url.Values{}
	h.Set("a", "b")
	h["Z"] = append(h["Z"], "1")
	for k := range h {
		_ = k
	}
	fmt.Println(h, len(h), sort.StringSlice{"b", "a"}[1:], sort.IntSlice(make([]int, 2)).Len())
	ss := sort.StringSlice{"b"}
	ss = append(ss, "a")
	ss.Sort()
	fmt.Printf("%T %v\n", ss, ss)
	lg := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: func(g []string, a slog.Attr) slog.Attr {
		if a.Key == "time" {
			return slog.Attr{}
		}
		return a
	}}))
	lg.InfoContext(context.Background(), "m", "u", u, "v", Var("z"))
	var ro <-chan int
	ch := make(chan int, 2)
	ro = ch
	ch <- 1
	fmt.Println(ro == ch, len(ro), cap(ch), <-ro)
	pa := &[3]int{1, 2, 3}
	for i := range pa {
		pa[i] *= 2
	}
	fmt.Println(pa, pa[1:], len(pa), *new(int), *new(4))
	var fm map[float64]int = map[float64]int{math.NaN(): 1}
	fm[math.NaN()]++
	fmt.Println(len(fm))
	clear(fm)
	bs := append([]byte("a"), "bc"...)
	copy(bs, "x")
	fmt.Println(len(fm), string(bs), []rune("é"), string(rune(0x110000)), "\xff\x00\u2028`"[0])
	fs := map[string]func() func() int{"a": func() func() int { return func() int { return 7 } }}
	fmt.Println(fs["a"]()(), fs["b"] == nil)
	ms := map[string]struct{}{"a": {}}
	_, ok := ms["a"]
	mi := map[any]any{1: nil, nil: 2, "s": u}
	mi[2.5] = nil
	mi[u] = 1
	fmt.Println(ok, mi[nil], mi[1], mi["s"], len(mi), mi[3] == nil, mi[u])
	me := map[error]fmt.Stringer{io.EOF: Var("q"), nil: nil}
	fmt.Println(me[io.EOF], me[nil], len(me))
	var i8 int8 = -128
	var m1 int8 = -1
	var u8 uint8 = 255
	arr := [256]int{255: 9}
	fmt.Println(i8/m1, i8%m1, -i8, arr[u8], float32(16777217), uint32(float64(u8)), complex64(complex(1, 2))*2i)
	var w2 io.Writer = os.Stdout
	fo, ok := w2.(*os.File)
	fmt.Println(fo == os.Stdout, ok, w2 == os.Stdout)
	fmt.Println(image.Point{1, 2} == struct{ X, Y int }{1, 2})
}
