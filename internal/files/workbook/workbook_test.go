package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/partita-solver/partita/internal/testkit"
)

// pack makes a workbook whose sheets all have the same XML.
func pack(t *testing.T, sheets int, sheet, sharedStrings string) io.Reader {
	t.Helper()
	const related = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
		`<Relationship Id="1" `
	space := ` xmlns="` + excelize.NameSpaceSpreadSheet.Value + `">`
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, text := range map[string]string{
		"xl/workbook.xml": `<workbook xmlns="` + excelize.NameSpaceSpreadSheet.Value + `" xmlns:r="` +
			excelize.SourceRelationship.Value + `"><sheets>` +
			strings.Repeat(`<sheet name="s" r:id="1"/>`, sheets) + "</sheets></workbook>",
		"xl/_rels/workbook.xml.rels": related + `Target="/xl/worksheets/sheet1.xml"/></Relationships>`,
		"_rels/.rels": related + `Type="` + excelize.SourceRelationshipOfficeDocument +
			`" Target="xl/workbook.xml"/></Relationships>`,
		"xl/worksheets/sheet1.xml": "<worksheet" + space + sheet + "</worksheet>",
		"xl/sharedStrings.xml":     "<sst" + space + sharedStrings + "</sst>",
	} {
		testkit.Must(io.WriteString(testkit.Must(archive.Create(name))(t), text))(t)
	}
	testkit.NoError(t, archive.Close())
	return &packed
}

func TestCellsOfEachKind(t *testing.T) {
	const sheet = `<sheetData><row><c t="str"><v>Title</v></c></row>
		<row r="3" hidden="1"><c t="s"><v>0</v></c><c r="C3"><v>6.0499999999999998</v></c><c t="str"><f>""</f><v/></c><c><f>A1</f></c></row>
		<row><c r="B4" t="inlineStr"><is><t>a_x000A_b</t></is></c></row>
		</sheetData><mergeCells><mergeCell ref="A1:E1"/><mergeCell ref="A3:A1048576"/></mergeCells>`
	sheets := testkit.Must(Read(pack(t, 1, sheet, "<si><r><t>Old </t></r><r><t>Mill</t></r><rPh><t>x</t></rPh></si>")))(t)
	want := [][]string{{"Title"}, nil, {"Old Mill", "", "6.05", "", Uncomputed + "=A1"}, {"Old Mill", "a\nb"}}
	if !reflect.DeepEqual(sheets[0].Rows, want) || sheets[0].HiddenRows != 1 {
		t.Errorf("read %v", sheets)
	}
}

func TestAFormatSaysWhatANumberMeans(t *testing.T) {
	for _, c := range [][3]string{
		{"General", "6.2", "6.2"}, {"0.00", "6.2", "6.20"}, {"0000", "600", "0600"}, {"0", "6.25", "6.25"}, {`0" hours"`, "6", "6"},
		{`00\:00`, "605", "06:05"}, {`#0":"00":"00`, "60530", "6:05:30"}, {`0\.00`, "605", "6.05"},
		{`h:mm"p"`, "0.25", "6:00p"}, {"h:mm;;", "0", ""}, {"0;-0;;@", "0", ""}, {"mm:ss", "0.0125", "0:18:00"},
		{"#,##0", "1200", "1200"},
		{"[m]", "0.0125", "0:18:00"}, {"[$-409]h:mm AM/PM;@", "1.25", "30:00:00"}, {"[Red]0.0", "3", "3.0"},
		{"yyyy-mm-dd hh:mm", "46084.25", "2026-03-03 6:00:00"}, {"d/m/yy", "46084", "2026-03-03"},
	} {
		file := excelize.NewFile()
		style := testkit.Must(file.NewStyle(&excelize.Style{CustomNumFmt: &c[0]}))(t)
		testkit.NoError(t, errors.Join(file.SetCellDefault("Sheet1", "A1", c[1]),
			file.SetCellStyle("Sheet1", "A1", "A1", style)))
		got := strings.Join(testkit.Must(Read(testkit.Must(file.WriteToBuffer())(t)))(t)[0].Rows[0], "")
		if got != c[2] {
			t.Errorf("%s in the format %s is %s, want %s", c[1], c[0], got, c[2])
		}
	}
}

func TestASmallFileCannotTakeMuch(t *testing.T) {
	megabyte := strings.Repeat("x", 1<<20-5000)
	for _, book := range []io.Reader{
		pack(t, 1, "<row>"+strings.Repeat(`<c t="s"><v>0</v></c>`, 100)+"</row>", "<si><t>"+megabyte+"</t></si>"),
		pack(t, 1, strings.Repeat("<!--"+megabyte+"-->", 70), ""),
		pack(t, maxSheets+1, "", ""),
		pack(t, 1, `<row r="2000000000"/>`, ""),
		pack(t, 1, strings.Repeat(`<row><c r="XFD1"/></row>`, 1000), ""),
		pack(t, 1, strings.Repeat(`<row/>`, 100_000), ""),
		pack(t, 1, "<c "+strings.Repeat(`a="" `, 1<<18)+"/>", ""),
		pack(t, 1, strings.Repeat(`<mergeCell ref="A1:XFD1"/>`, 30_000), ""),
	} {
		_, err := Read(book)
		testkit.ErrorWith(t, err, "limit")
	}
}
