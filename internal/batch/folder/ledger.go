package folder

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/stackel/stackel/internal/atomicfile"
	"github.com/stackel/stackel/internal/batch/rows"
)

// A ledger says where in the journals each row is. It is all the memory that a
// sweep needs for its size: eight bytes a row.
type ledger struct {
	places   []place
	stored   int
	layouts  rows.Layouts
	journals []*journalReader
	byName   map[string]int
	lines    *bufio.Reader
}

// A place is a journal's number, from 1, above an offset in it. Zero is no place.
type place uint64

const offsetBits = 44

type journalReader struct {
	file *os.File
	read int64 // the end of the last line that was seen
}

// Refresh takes in the rows that were stored since the last call.
func (f *Folder) Refresh() error {
	if f.places == nil {
		f.ledger = ledger{places: make([]place, f.Manifest.Rows), layouts: rows.Layouts{}, byName: map[string]int{}, lines: bufio.NewReader(nil)}
	}
	entries, err := os.ReadDir(filepath.Join(f.Dir, journalDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		if filepath.Ext(name) != journalExtension || !entry.Type().IsRegular() {
			continue
		}
		if f.byName[name] == 0 {
			f.journals = append(f.journals, new(journalReader))
			f.byName[name] = len(f.journals)
		}
		if err := f.scan(f.byName[name], filepath.Join(f.Dir, journalDir, name)); err != nil {
			return err
		}
	}
	return nil
}

// scan opens the journal anew, since only then does NFS show what others wrote.
func (l *ledger) scan(number int, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	j := l.journals[number-1]
	j.file.Close()
	j.file = file
	for l.seek(j, j.read); ; {
		line, err := l.lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) { // what has no end is torn, or still being written
			return nil
		}
		if err != nil {
			return err
		}
		if row, _, ok := decodeHead(line); ok && row.Index >= 0 && row.Index < len(l.places) && !l.Has(row.Index) {
			l.places[row.Index] = place(number)<<offsetBits | place(j.read)
			l.layouts.Note(row.Layout, row.Index)
			l.stored++
		}
		j.read += int64(len(line))
	}
}

func (l *ledger) seek(j *journalReader, offset int64) {
	l.lines.Reset(io.NewSectionReader(j.file, offset, math.MaxInt64-offset))
}

// Has reports whether a row was stored by the last Refresh.
func (l *ledger) Has(index int) bool { return l.places[index] != 0 }

// Missing returns the number of a shard's rows that Has denies.
func (l *ledger) Missing(shard Shard) int {
	if shard == Whole {
		return len(l.places) - l.stored
	}
	missing := 0
	for k := range shard.Len(len(l.places)) {
		if !l.Has(shard.Row(k)) {
			missing++
		}
	}
	return missing
}

// Table returns the columns, and the stored rows in the order of their cases.
func (f *Folder) Table() ([]string, rows.Source) {
	schema := rows.NewSchema(f.Manifest.Columns, f.layouts)
	return schema.Columns, func(yield func([]rows.Cell, error) bool) {
		for index, at := range f.places {
			if at == 0 {
				continue
			}
			j := f.journals[at>>offsetBits-1]
			f.seek(j, int64(at&(1<<offsetBits-1)))
			line, err := f.lines.ReadBytes('\n')
			row, ok := decode(line)
			if err == nil && (!ok || row.Index != index) {
				err = errors.New("it has changed")
			}
			if err != nil {
				yield(nil, fmt.Errorf("cannot read row %d from %s: %w", index+1, j.file.Name(), err))
				return
			}
			if !yield(schema.Spread(row), nil) {
				return
			}
		}
	}
}

// Merge writes the table's files if every row is stored, and reports whether it is.
func (f *Folder) Merge() (complete bool, err error) {
	if err := f.Refresh(); err != nil || f.Missing(Whole) > 0 {
		return false, err
	}
	columns, source := f.Table()
	err = atomicfile.Write(filepath.Join(f.Dir, JSONFile), func(w io.Writer) error { return rows.WriteJSONLines(w, columns, source) })
	if err != nil {
		return false, err
	}
	err = atomicfile.Write(filepath.Join(f.Dir, CSVFile), func(w io.Writer) error { return rows.WriteCSV(w, columns, source) })
	return err == nil, err
}
