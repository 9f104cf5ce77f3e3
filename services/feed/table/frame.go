package table

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
)

// node is a JSON value. Objects keep the order of their members.
type node struct {
	kind jsontext.Kind
	// text is a plain value's, and name the member's if the value is in an object.
	name, text string
	items      []node
}

func (n node) isPlain() bool { return n.kind != '{' && n.kind != '[' }

// isFlat reports whether a node is an object or array, as asked, of plain values.
func (n node) isFlat(kind jsontext.Kind) bool { return n.kind == kind && n.all(node.isPlain) }

func (n node) all(holds func(node) bool) bool {
	return !slices.ContainsFunc(n.items, func(item node) bool { return !holds(item) })
}

func (n node) member(name string) node {
	if i := slices.IndexFunc(n.items, func(item node) bool { return item.name == name }); i >= 0 {
		return n.items[i]
	}
	return node{}
}

// texts returns the items' values. The parts of a pandas MultiIndex are written as pandas prints them.
func (n node) texts() []string {
	texts := make([]string, len(n.items))
	for i, item := range n.items {
		texts[i] = item.text
		if item.kind == '[' {
			texts[i] = "(" + strings.Join(item.texts(), ", ") + ")"
		}
	}
	return texts
}

func (n node) names() []string {
	names := make([]string, len(n.items))
	for i, item := range n.items {
		names[i] = item.name
	}
	return names
}

// readNode reads a value, but nothing nested deeper than a table can be.
func readNode(decoder *jsontext.Decoder) (node, error) {
	const deepest = 3
	n := node{kind: decoder.PeekKind()}
	if !n.isPlain() && decoder.StackDepth() >= deepest {
		return n, decoder.SkipValue()
	}
	token, err := decoder.ReadToken()
	if err != nil || n.isPlain() {
		if err == nil && n.kind != 'n' {
			n.text = trim(token.String())
		}
		return n, err
	}
	for decoder.PeekKind() != '}' && decoder.PeekKind() != ']' {
		name := ""
		if n.kind == '{' {
			token, err := decoder.ReadToken()
			if err != nil {
				return n, err
			}
			name = trim(token.String())
		}
		item, err := readNode(decoder)
		if err != nil {
			return n, err
		}
		item.name = name
		n.items = append(n.items, item)
	}
	_, err = decoder.ReadToken()
	return n, err
}

// frame is a table with an optional index, as pandas holds one.
type frame struct {
	columns, index []string
	rows           [][]string
}

var listOfLists = regexp.MustCompile(`^\s*\[\s*\[`)

// frameRows reads JSON that holds a table in some other way than as records: in any other
// orient of pandas' to_json, or as an object of lists. Its rows are numbered as a CSV file's would be.
func frameRows(text string) ([]Row, bool) {
	isObject := strings.HasPrefix(strings.TrimSpace(text), "{")
	if len(text) > smallJSONBytes || !isObject && !listOfLists.MatchString(text) {
		return nil, false
	}
	if isReply, _ := holdsList(text); isReply {
		return nil, false
	}
	decoder := jsontext.NewDecoder(strings.NewReader(text))
	top, err := readNode(decoder)
	if err != nil || len(top.items) == 0 || trim(text[decoder.InputOffset():]) != "" {
		return nil, false
	}
	f, ok := frameOf(top)
	if !ok {
		return nil, false
	}
	return f.table(), true
}

func frameOf(top node) (frame, bool) {
	isList := func(n node) bool { return n.isFlat('[') }
	isObject := func(n node) bool { return n.isFlat('{') }
	switch data := top.member("data"); {
	case top.kind == '[':
		return frame{rows: lists(top)}, top.all(isList)
	case data.kind == '[' && data.all(isList):
		names := slices.Concat(top.member("columns").texts(), top.member("column_names").texts())
		return frame{names, top.member("index").texts(), lists(data)}, len(names) > 0
	case isList(data) && isList(top.member("index")):
		name := cmp.Or(top.member("name").text, "value")
		return frame{[]string{name}, top.member("index").texts(), transpose([][]string{data.texts()})}, true
	case top.all(isList) && top.all(func(n node) bool { return len(n.items) == len(top.items[0].items) }):
		return frame{columns: top.names(), rows: transpose(lists(top))}, true
	case top.all(node.isPlain):
		series := frame{[]string{"value"}, top.names(), transpose([][]string{top.texts()})}
		return series, areDates(top.names())
	case top.all(isObject):
		return nestedFrame(top)
	}
	return frame{}, false
}

// nestedFrame reads an object of objects, whose outer names are the columns unless they are an index.
func nestedFrame(top node) (frame, bool) {
	var inner []string
	place := map[string]int{}
	for _, object := range top.items {
		for _, item := range object.items {
			if _, seen := place[item.name]; !seen {
				place[item.name] = len(inner)
				inner = append(inner, item.name)
			}
		}
	}
	if len(inner)*len(top.items) > MaxWorkbookCells {
		return frame{}, false
	}
	cells := make([][]string, len(top.items))
	for i, object := range top.items {
		cells[i] = make([]string, len(inner))
		for _, item := range object.items {
			cells[i][place[item.name]] = item.text
		}
	}
	if outer := top.names(); areDates(outer) || areRowNumbers(outer) && !areDates(inner) {
		return frame{inner, outer, cells}, true
	}
	return frame{top.names(), inner, transpose(cells)}, true
}

func lists(n node) [][]string {
	lists := make([][]string, len(n.items))
	for i, item := range n.items {
		lists[i] = item.texts()
	}
	return lists
}

// transpose makes rows of columns that are equally long.
func transpose(columns [][]string) [][]string {
	rows := make([][]string, len(columns[0]))
	for _, column := range columns {
		for i, cell := range column {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows
}

func areRowNumbers(names []string) bool {
	const mostDigits = 7
	return !slices.ContainsFunc(names, func(name string) bool { return atoi(name) < 0 || len(name) > mostDigits })
}

func areDates(names []string) bool {
	if len(names) == 0 || areRowNumbers(names) {
		return false
	}
	return !slices.ContainsFunc(fromEpoch(names), func(name string) bool {
		_, ok := ParseDate(name, true)
		return !ok
	})
}

// fromEpoch rewrites a column of times since 1970, in milliseconds or finer, as times in UTC.
// Only the whole column can tell that 0, or a negative number, is one.
func fromEpoch(cells []string) []string {
	counts := make([]int64, len(cells))
	largest := 0.0
	for i, cell := range cells {
		count, err := strconv.ParseInt(cell, 10, 64)
		if err != nil || count%1000 != 0 {
			return cells
		}
		counts[i], largest = count, max(largest, math.Abs(float64(count)))
	}
	if largest < 1e10 {
		return cells
	}
	perMilli := int64(1)
	for ; largest >= 1e13; largest /= 1000 {
		perMilli *= 1000
	}
	times := make([]string, len(cells))
	for i, count := range counts {
		times[i] = time.UnixMilli(count / perMilli).UTC().Format(time.RFC3339)
	}
	return times
}

func (f frame) table() []Row {
	if len(f.index) == len(f.rows) && !areRowNumbers(f.index) {
		heading := "index"
		if areDates(f.index) {
			heading = "date"
		}
		f.columns = slices.Insert(f.columns, 0, heading)
		for i := range f.rows {
			f.rows[i] = slices.Insert(f.rows[i], 0, f.index[i])
		}
	}
	if dates := f.dateColumn(); dates >= 0 {
		cells := make([]string, len(f.rows))
		for i, row := range f.rows {
			cells[i] = Row{Cells: row}.Cell(dates)
		}
		for i, cell := range fromEpoch(cells) {
			if cell != "" {
				f.rows[i][dates] = cell
			}
		}
	}
	var rows []Row
	for i, cells := range slices.Insert(f.rows, 0, f.columns) {
		if row := (Row{i + 1, cells}); row.Width() > 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// dateColumn returns the column that may hold times since 1970: the one so named, or a nameless first.
func (f frame) dateColumn() int {
	if len(f.columns) == 0 {
		return 0
	}
	return slices.IndexFunc(f.columns, func(name string) bool {
		return strings.Contains(Fold(name), "date") || Fold(name) == "timestamp"
	})
}
