package gtfs

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
)

const wideTimetable = "trip,line,Café,Mill,End\n1,7,6:00,6:10,6:20\n2,7,0:10,-,23:55\n"

func readTrips(r io.Reader) (string, error) {
	imported, err := ImportCSV(r, Options{})
	if err != nil {
		return "", err
	}
	return fmt.Sprint(imported.Instance.Trips), nil
}

// workbook has a sheet of notes, and then the rows of wideTimetable with real times.
func workbook(t testing.TB) []byte {
	t.Helper()
	book := excelize.NewFile()
	testkit.NoError(t, book.SetCellStr("Sheet1", "A1", "Winter timetable"))
	testkit.Must(book.NewSheet("Times"))(t)
	testkit.NoError(t, book.SetSheetRow("Times", "A2", &[]string{"Trip", "Route", "Café", "Mill", "End"}))
	testkit.NoError(t, book.SetSheetRow("Times", "A3", &[]float64{1, 7, 0.25, 370.0 / 1440, 46000 + 380.0/1440}))
	testkit.NoError(t, book.SetSheetRow("Times", "A4", &[]float64{2, 7, 1450.0 / 1440}))
	testkit.NoError(t, book.SetCellStr("Times", "E4", "23:55"))
	const twelveHourClock = 18
	testkit.NoError(t, book.SetCellStyle("Times", "C3", "E4", testkit.Must(book.NewStyle(&excelize.Style{NumFmt: twelveHourClock}))(t)))
	return testkit.Must(book.WriteToBuffer())(t).Bytes()
}

func TestEveryLayoutGivesTheSameTrips(t *testing.T) {
	if got := testkit.Must(readTrips(strings.NewReader(wideTimetable)))(t); !strings.Contains(got, "[{End 1435 } {Café 1450 }]") {
		t.Errorf("the trip that runs from right to left is %s", got)
	}
	testkit.ReadsAlike(t, readTrips, wideTimetable, string(workbook(t)),
		"Line 7\nStop;1;2;Zone\nLine;7;7\nCafé dep;6.00;0.10;x\nMill;6,10;|\nEnd (arr);6h20;23.55\n",
		"trip_id,route,stop_name,departure_time\n1,7,Café,600\n1,,Mill,0610\n1,,End,620.0\n2,7,END,2355\n2,,café,10",
		"trip,line,Café,Mill,End,Operator\n1,7,0.25,0.256944444,0.263888889,Ours\n2,7,0.00694,,0.996527778,Ours\n")
	testkit.ReadsAlike(t, readTrips, "trip,stop,time\n1,A,6:00\n1,B,6:20", "Origin,Start,Destination,End\nA,6:00,B,6:20")
}

func TestAmbiguousSpreadsheetsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"trip,A,B,C\n1,6:00,6:30,6:10":               "line 2: the times of trip \"1\" run backwards",
		"trip,A,B\n1,6:00,6:30\n1,7:00,7:30":         "line 3: the trip \"1\" is repeated",
		"trip,A,B\n1,6:00,6:30\n2,7:00,7:30x":        "line 3: trip \"2\" at \"B\"",
		"trip,stop,time\n1,A,6.5\n1,B,6.75":          "\"6.5\" is not a time",
		"trip,stop,time\n1,A,360\n1,B,380":           "\"360\" is not a time",
		"trip,stop,tme\n1,A,6:00":                    "lacks the column \"time\"",
		"stop,1,1\nA,6:00,7:00":                      "twice",
		",A,B\n1,6:00,6:30":                          "no header",
		"trip,from,departure,to,arrival\n1,A,6:00,B": "needs a departure and an arrival",
		"PK\x03\x04junk":                             "not an .xlsx workbook",
		"\xd0\xcf\x11\xe0":                           "save it as .xlsx",
	} {
		_, err := readTrips(strings.NewReader(text))
		testkit.ErrorWith(t, err, want)
	}
	_, err := readTrips(testkit.Endless("PK\x03\x04", "x"))
	testkit.ErrorWith(t, err, "limit")
}

func TestRoundingHidesNoOverlapAndCutsNoBlock(t *testing.T) {
	testkit.Seeded(t, 200, func(t *testing.T, random *rand.Rand) {
		text, seconds := "trip,block,from,departure,to,arrival\n", make(map[string][2]int)
		for block := range 3 {
			at, time := "A", 8*3600+random.IntN(200)
			for range 4 {
				id, to, end := fmt.Sprint("t", len(seconds)), testkit.Pick(random, "A", "B"), time+random.IntN(300)
				text, seconds[id] = text+fmt.Sprintf("%s,b%d,%s,%s,%s,%s\n", id, block, at, clock(time), to, clock(end)), [2]int{time, end}
				at, time = to, end+1+random.IntN(70)
			}
		}
		trips := testkit.Must(ImportCSV(strings.NewReader(text), Options{}))(t).Instance.Trips
		for _, a := range trips {
			for _, b := range trips {
				fits, seemsTo := seconds[a.ID][1] <= seconds[b.ID][0], a.Stops[1].Time <= b.Stops[0].Time
				if a.ID != b.ID && (!fits && seemsTo && a.Stops[1].At == b.Stops[0].At || fits && !seemsTo && a.Block == b.Block) {
					t.Fatalf("%v and %v become %v and %v", seconds[a.ID], seconds[b.ID], a, b)
				}
			}
		}
	})
}

func FuzzWorkbook(f *testing.F) {
	f.Add(`<row r="1"><c t="str"><v>trip</v></c><c t="inlineStr"><is><t>A</t></is></c><c t="s"><v>3</v></c></row><row><c><v>1</v></c><c s="1"><v>0.25</v></c><c r="C2" s="1"><v>0.3</v></c></row>`)
	book := workbook(f)
	archive := testkit.Must(zip.NewReader(bytes.NewReader(book), int64(len(book))))(f)
	// The rows of a sheet are replaced, since a changed byte of the archive only breaks its checksum.
	f.Fuzz(func(t *testing.T, rows string) {
		var changed bytes.Buffer
		packer := zip.NewWriter(&changed)
		for _, file := range archive.File {
			if strings.HasSuffix(file.Name, "sheet2.xml") {
				testkit.Must(io.WriteString(testkit.Must(packer.Create(file.Name))(t), "<worksheet><sheetData>"+rows+"</sheetData></worksheet>"))(t)
			} else {
				testkit.NoError(t, packer.Copy(file))
			}
		}
		testkit.NoError(t, packer.Close())
		if imported, err := ImportCSV(&changed, Options{}); err == nil {
			storable(t, imported)
		}
	})
}

func TestCellsAreReadAsTheyAreShown(t *testing.T) {
	const endsAtBirch = "[{Alder 1320 } {Birch 1340 }]"
	for name, want := range map[string]string{
		"shown-pm.xlsx": "{Alder 1020 }", "hidden-zero.xlsx": endsAtBirch, "zeros-off.xlsx": endsAtBirch,
		"strict-times.xlsx": "{Birch 380 }", "strict-durations.xlsx": "{Birch 1440 } {Cedar 1460 }",
		"hidden-column.xlsx": "1 columns of the sheet", "dated-1900.csv": "{Cedar 1460 }", "sep-line.csv": "{Cedar 390 }",
		"spanish-pm.csv": "{Alder 780 }", "korean-pm.csv": `"오전 6:00" is not a time`, "text-formula.csv": "{002 07 ",
		"zero-width.csv": "{Cedar 400 }",
	} {
		imported, err := ImportCSV(bytes.NewReader(testkit.Must(os.ReadFile("testdata/"+name))(t)), Options{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(imported.Instance.Trips, imported.Assumptions)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", name, got, want)
		}
	}
	drive := testkit.Must(textfile.Read("testdata/hidden-zero-drive.xlsx", ReadTravelTimes))(t)
	if _, given := drive[Leg{"Cedar", "Alder"}]; given || drive[Leg{"Alder", "Cedar"}] != 20 {
		t.Errorf("the drives are %v", drive)
	}
}
