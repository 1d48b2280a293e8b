package unpack

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/klauspost/compress/zip"
)

// The size of a sheet in Excel.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

// workbook holds what the cells of an xlsx file refer to.
type workbook struct {
	*opener
	files   map[string]*zip.File
	shared  []string
	isDate  []bool // by style
	dayZero time.Time
}

// openWorkbook adds the sheets as tab-separated text whose lines are the sheet's rows.
func (o *opener) openWorkbook(name, base string, files map[string]*zip.File) error {
	w := &workbook{opener: o, files: files, dayZero: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	var index struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		Parts []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := errors.Join(w.unmarshal("xl/workbook.xml", &index), w.unmarshal("xl/_rels/workbook.xml.rels", &links),
		w.readStrings(), w.readStyles())
	if err != nil {
		return err
	}
	if index.Properties.Date1904 {
		w.dayZero = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	parts := map[string]string{}
	for _, part := range links.Parts {
		parts[part.ID] = path.Join("xl", strings.TrimPrefix(part.Target, "/xl/"))
	}
	var names []string
	before := len(o.documents)
	for _, sheet := range index.Sheets {
		names = append(names, sheet.Name)
		if o.Sheet != "" && !strings.EqualFold(strings.TrimSpace(o.Sheet), strings.TrimSpace(sheet.Name)) {
			continue
		}
		text, err := w.sheetText(parts[sheet.ID])
		if err != nil {
			return fmt.Errorf("sheet %q: %w", sheet.Name, err)
		}
		o.documents = append(o.documents, Document{
			Name: fmt.Sprintf("%s, sheet %q", name, sheet.Name), Base: base, Workbook: name, Sheet: sheet.Name, Text: text,
		})
	}
	if len(o.documents) == before {
		return fmt.Errorf("no sheet is named %q (Loader.Sheet); it has %q", o.Sheet, names)
	}
	return nil
}

// unmarshal leaves value alone if the part is absent.
func (w *workbook) unmarshal(part string, value any) error {
	if w.files[part] == nil {
		return nil
	}
	data, err := w.readMember(w.files[part])
	if err != nil {
		return err
	}
	if err := xml.Unmarshal(data, value); err != nil {
		return damaged(err)
	}
	return nil
}

// walk calls begin at each element of a part, and end after it with the text of
// the values and strings since the cell or string began.
func (w *workbook) walk(part string, begin func(xml.StartElement), end func(name string, text []byte) error) error {
	if w.files[part] == nil {
		return nil
	}
	data, err := w.readMember(w.files[part])
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	var text []byte
	var inText, inPronunciation bool
	for count := 0; ; count++ {
		token, err := decoder.RawToken()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return damaged(err)
		} else if count%4096 == 0 && w.ctx.Err() != nil {
			return w.ctx.Err()
		}
		switch token := token.(type) {
		case xml.StartElement:
			switch token.Name.Local {
			case "c", "si":
				text = text[:0]
			case "v", "t":
				inText = !inPronunciation
			case "rPh":
				inPronunciation = true
			}
			begin(token)
		case xml.CharData:
			if inText {
				text = append(text, token...)
			}
		case xml.EndElement:
			inText, inPronunciation = false, inPronunciation && token.Name.Local != "rPh"
			if err := end(token.Name.Local, text); err != nil {
				return err
			}
		}
	}
}

func (w *workbook) readStrings() error {
	return w.walk("xl/sharedStrings.xml", func(xml.StartElement) {}, func(name string, text []byte) error {
		if name == "si" {
			w.shared = append(w.shared, oneCell(string(text)))
		}
		return nil
	})
}

// oneCell makes text safe as a cell of tab-separated text.
func oneCell(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	if strings.Contains(text, `"`) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (w *workbook) readStyles() error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	err := w.unmarshal("xl/styles.xml", &styles)
	custom := map[int]bool{}
	for _, f := range styles.Formats {
		code := strings.ToLower(formatLiterals.ReplaceAllString(f.Code, ""))
		custom[f.ID] = strings.ContainsAny(code, "ymdh") && !strings.Contains(code, "#") && !strings.HasPrefix(code, "0")
	}
	for _, cell := range styles.Cells {
		isDate, isCustom := custom[cell.ID]
		builtIn := 14 <= cell.ID && cell.ID <= 22 || 27 <= cell.ID && cell.ID <= 36 || 45 <= cell.ID && cell.ID <= 58 && cell.ID != 48 && cell.ID != 49
		w.isDate = append(w.isDate, isDate || !isCustom && builtIn)
	}
	return err
}

func (w *workbook) sheetText(part string) (string, error) {
	var out strings.Builder
	var kind string
	var style, row, column int
	linesEnded, tabs := 0, 0
	begin := func(element xml.StartElement) {
		switch element.Name.Local {
		case "row":
			row, column = row+1, 0
			if stated, err := strconv.Atoi(attribute(element, "r")); err == nil {
				row = stated
			}
		case "c":
			column = max(column+1, columnNumber(attribute(element, "r")))
			kind = attribute(element, "t")
			style, _ = strconv.Atoi(attribute(element, "s"))
		}
	}
	end := func(name string, text []byte) error {
		if name != "c" || len(text) == 0 {
			return nil
		}
		if row > maxRows || column > maxColumns || row <= linesEnded || row == linesEnded+1 && column <= tabs {
			return damaged(errors.New("a cell is out of place"))
		}
		before := out.Len()
		for ; linesEnded < row-1; linesEnded++ {
			out.WriteByte('\n')
			tabs = 0
		}
		for ; tabs < column-1; tabs++ {
			out.WriteByte('\t')
		}
		cell, err := w.cellText(string(text), kind, style)
		out.WriteString(cell)
		// Shared strings and gaps can make the text far longer than the XML.
		if w.remaining -= int64(max(0, out.Len()-before-32)); w.remaining < 0 {
			return w.tooLarge
		}
		return err
	}
	err := w.walk(part, begin, end)
	out.WriteByte('\n')
	return out.String(), err
}

func (w *workbook) cellText(text, kind string, style int) (string, error) {
	if kind == "s" {
		index, err := strconv.Atoi(text)
		if err != nil || index < 0 || index >= len(w.shared) {
			return "", damaged(errors.New("a cell refers to a text that is absent"))
		}
		return w.shared[index], nil
	}
	if kind != "" && kind != "n" || style < 0 || style >= len(w.isDate) || !w.isDate[style] {
		return oneCell(text), nil
	}
	days, err := strconv.ParseFloat(text, 64)
	if err != nil || !(0 <= days && days < 3e6) {
		return oneCell(text), nil
	}
	seconds := int64(math.Round(days * 86400))
	if days <= 1 { // a time of day, up to 24:00
		return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60), nil
	}
	return time.Unix(w.dayZero.Unix()+seconds, 0).UTC().Format(time.DateTime), nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// columnNumber returns 28 for "AB7".
func columnNumber(reference string) int {
	number := 0
	for _, letter := range reference {
		if letter < 'A' || letter > 'Z' || number > maxColumns {
			break
		}
		number = 26*number + int(letter-'A') + 1
	}
	return number
}
