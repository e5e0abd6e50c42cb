// What compiled code sees of a program's types: fmt, reflect, JSON, XML, gob, templates.
package main

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"reflect"
	"strings"
	"sync"
	"text/template"
	"time"
)

type Status int

func (s Status) String() string { return [...]string{"optimal", "limit"}[s] }

func (s Status) MarshalText() ([]byte, error) { return []byte(strings.ToUpper(s.String())), nil }

func (s *Status) UnmarshalText(text []byte) error {
	if string(text) == "LIMIT" {
		*s = 1
	}
	return nil
}

type Money float64

func (m Money) MarshalJSON() ([]byte, error) { return fmt.Appendf(nil, `"$%.2f"`, float64(m)), nil }

func (m Money) Format(f fmt.State, verb rune) { fmt.Fprintf(f, "money:%c", verb) }

type Bytes []byte

type base struct{ ID int }

type Run struct {
	base
	*Extra `json:"extra,omitempty"`
	Name   string `json:"name" xml:"name,attr"`
	State  Status
	hidden Status
	Counts map[Status]int `xml:"-"`
	Next   *Run           `json:",omitempty"`
}

type Extra struct{ Notes []string }

func (r Run) Title(prefix string) string { return prefix + r.Name }

type Pair[K comparable, V any] struct {
	Key   K
	Value V
}

func (p Pair[K, V]) String() string { return fmt.Sprintf("%v=%v", p.Key, p.Value) }

type Tree map[string]Tree
type List []List
type Step func() Step
type Shape interface{ Area() float64 }
type Stamp time.Time
type Guarded struct {
	sync.Mutex
	time.Duration
	n int
}
type Broken struct{ p *int }

func (b *Broken) String() string { return fmt.Sprint(*b.p) }

func main() {
	r := Run{base: base{4}, Name: "a", State: 1, hidden: 1, Counts: map[Status]int{0: 2, 1: 3}}
	fmt.Printf("%v\n%+v\n%#v\n", r, r, r)
	fmt.Printf("%v %d %s %x %5.1f\n", []Status{0, 1}, []Status{0, 1}, Bytes("hi"), Bytes("hi"), Money(1))
	fmt.Printf("%T %T %T %T\n", Pair[string, []Status]{}, []Shape{}, map[Status]*Run{}, func(Run, ...Status) error { return nil })
	fmt.Printf("%T %T %T\n", struct {
		a int
		B Status `k:"v"`
	}{}, make(<-chan Status), [2]Step{})
	fmt.Printf("%T %v\n", []interface{ M(int) string }{}, []Pair[int, Status]{{1, 1}})
	fmt.Printf("%v %#v %v\n", Tree{"a": {"b": nil}}, List{{}, nil}, struct{ S []*Extra }{[]*Extra{nil}})
	fmt.Println((*Broken)(nil), &Broken{}, time.Time(Stamp(time.Unix(0, 0).UTC())).Year())
	fmt.Printf("%d %s\n", "x", 3)

	g := &Guarded{Duration: time.Minute}
	var locker sync.Locker = g
	locker.Lock()
	g.n++
	g.Unlock()
	fmt.Println(g, g.Seconds(), g.n)

	r.Next = &Run{Extra: &Extra{[]string{"n"}}}
	text, err := json.Marshal([]any{r, Money(2.5), Pair[string, Money]{"k", 1}})
	fmt.Println(string(text), err)
	var back Run
	err = json.NewDecoder(strings.NewReader(`{"ID":9,"State":"LIMIT","hidden":1,"Counts":{"LIMIT":5},"Next":{"name":"b","extra":{"Notes":["x"]}}}`)).Decode(&back)
	fmt.Println(back.ID, back.State, back.hidden, back.Counts[1], back.Next.Name, back.Next.Notes, err)
	fmt.Println(json.Unmarshal([]byte(`{"name":1}`), &back))
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", " ")
	encoder.Encode(map[string]Extra{"k": {}})
	text, err = xml.Marshal(Run{Name: "x"})
	fmt.Println(string(text), err)

	var buffer bytes.Buffer
	var extra Extra
	fmt.Println(gob.NewEncoder(&buffer).Encode(Extra{[]string{"g"}}), gob.NewDecoder(&buffer).Decode(&extra), extra)
	binary.Write(&buffer, binary.BigEndian, struct{ A, B uint16 }{1, 2})
	fmt.Println(buffer.Bytes(), binary.LittleEndian.Uint16([]byte{1, 2}))

	page := template.Must(template.New("").Funcs(template.FuncMap{"flip": func(s Status) Status { return 1 - s }}).
		Parse("{{.Title \"> \"}} {{.ID}} {{flip .State}}\n"))
	fmt.Println(page.Execute(os.Stdout, r))

	t := reflect.TypeFor[Run]()
	fmt.Println(t.Name(), t.PkgPath(), t.NumField(), t.NumMethod(), t.Field(2).Tag.Get("json"), t.Field(4).IsExported(), t.Field(0).Anonymous)
	fmt.Println(t.Method(0).Func.Call([]reflect.Value{reflect.ValueOf(r), reflect.ValueOf("m:")})[0], reflect.ValueOf(&r).MethodByName("Title").Type())
	made := reflect.New(t).Interface().(*Run)
	fmt.Println(reflect.DeepEqual(*made, Run{}), reflect.DeepEqual(r, *made), reflect.DeepEqual(r.Counts, map[Status]int{1: 3, 0: 2}))
	seen := map[any]int{Status(1): 1, 1: 2, base{1}: 3}
	fmt.Println(seen[Status(1)], seen[1], seen[base{1}], seen[struct{ ID int }{1}])
}
