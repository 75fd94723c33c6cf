package gtfs

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// spelling is how a sheet writes its times. One cell cannot tell: 0.25 is 0:25 beside 6.40, and
// 6:00 beside 0.26388. Each text is an example of its kind, or empty.
type spelling struct {
	fraction, digits, dotted string
	// short is 6.2 for 6.20, as a number loses its last zeros. decimal is one that no clock shows, such as 6.75.
	short, decimal string
	// minutes is a dotted time that is no quarter of an hour in decimals, as 6.25 would be.
	minutes string
	// firstDate begins the day of service, if times have dates.
	firstDate string
}

var (
	looksLikeTime = regexp.MustCompile(`^(\d{1,2}[:.,h]\d|\d{3,4}$)|\d:\d\d`)
	dayFraction   = regexp.MustCompile(`^[01][.,]\d{3,}$`)
	digitTime     = regexp.MustCompile(`^\d{3,4}$`)
	dottedTime    = regexp.MustCompile(`^(\d{1,2})[.,h](\d\d)( ?[AaPp]\.?(?:[Mm]\.?)?)?$`)
	shortDotted   = regexp.MustCompile(`^(\d{1,2})(?:[.,](\d))?$`)
)

func (s *spelling) observeColumn(rows []table.Row, column int) {
	for _, row := range rows {
		s.observe(row.Cell(column))
	}
}

func (s *spelling) observe(text string) {
	switch date, _ := cutDate(text); {
	case date != "":
		s.firstDate = min(cmp.Or(s.firstDate, date), date)
	case strings.Contains(text, ":"):
	case dayFraction.MatchString(text):
		s.fraction = cmp.Or(s.fraction, text)
	case digitTime.MatchString(table.Whole(text)):
		s.digits = cmp.Or(s.digits, text)
	case shortDotted.MatchString(text):
		s.short = cmp.Or(s.short, text)
	case dottedTime.MatchString(text):
		s.dotted = cmp.Or(s.dotted, text)
		if minutes := dottedTime.FindStringSubmatch(text)[2]; minutes >= "60" {
			s.decimal = text
		} else if minutes != "25" {
			s.minutes = text
		}
	}
}

// epochDate is spreadsheetEpoch in a local order.
var epochDate = regexp.MustCompile(`^(0?1[/.-] ?0?1[/.-] ?1900|1900[/.]0?1[/.]0?1) +`)

// cutDate parts a time from the date before it.
func cutDate(text string) (date, clock string) {
	if strings.Contains(text, "1900") {
		text = epochDate.ReplaceAllString(text, spreadsheetEpoch+" ")
	}
	if size := len(time.DateOnly); len(text) > size+1 && text[4] == '-' && (text[size] == ' ' || text[size] == 'T') {
		return text[:size], text[size+1:]
	}
	return "", text
}

// describe says how the times that are not plain were read.
func (s spelling) describe() (notes []string) {
	text := cmp.Or(s.fraction, s.digits, s.short, s.dotted)
	if seconds, err := s.parse(text); text != "" && err == nil {
		notes = append(notes, fmt.Sprintf("A time such as %s means %s.", text, minute(seconds).Clock()))
	}
	if s.firstDate > spreadsheetEpoch {
		notes = append(notes, fmt.Sprintf("The day is %s, and times with the next date are past 24:00.", s.firstDate))
	}
	return notes
}

// parse returns seconds after midnight, or untimed for a blank.
func (s spelling) parse(text string) (int, error) {
	spelt := text
	date, clock := cutDate(text)
	switch whole := table.Whole(text); {
	case isPassed(text):
		return untimed, nil
	case date != "":
		return s.parseDated(date, clock)
	case strings.Contains(text, ":"):
	case s.fraction != "":
		if days, err := textfile.ParseNumber(strings.Replace(text, ",", ".", 1)); err == nil && days >= 0 && days < 2 {
			// Few decimals hold minutes, but not seconds.
			if len(text) < len("0.000000") {
				return 60 * int(math.Round(days*2*halfDay/60)), nil
			}
			return int(math.Round(days * 2 * halfDay)), nil
		}
	case s.digits != "" && len(whole) <= 4 && strings.Trim(whole, "0123456789") == "":
		whole = strings.Repeat("0", 4-len(whole)) + whole
		spelt = whole[:2] + ":" + whole[2:]
	case s.minutes != "" && s.decimal == "" && shortDotted.MatchString(text):
		parts := shortDotted.FindStringSubmatch(text)
		spelt = parts[1] + ":" + (parts[2] + "00")[:2]
	default:
		spelt = dottedTime.ReplaceAllString(text, "$1:$2$3")
	}
	seconds, err := textfile.ParseClock(spelt)
	if err != nil && !strings.Contains(text, ":") {
		err = fmt.Errorf("%s is not a time such as 6:05, 6.05 or 0605", textfile.Quote(text))
	}
	return seconds, err
}

// spreadsheetEpoch is the date that programs give to a spreadsheet's times past 24:00.
const spreadsheetEpoch = "1900-01-01"

func (s spelling) parseDated(date, clock string) (int, error) {
	seconds, clockErr := textfile.ParseClock(clock)
	day, dayErr := time.Parse(time.DateOnly, date)
	first, firstErr := time.Parse(time.DateOnly, s.firstDate)
	switch {
	case clockErr != nil, dayErr != nil, firstErr != nil:
		return 0, fmt.Errorf("%s is not a date and time such as 2026-03-03 6:05", textfile.Quote(date+" "+clock))
	case date == spreadsheetEpoch:
		return seconds + 2*halfDay, nil
	case day.Sub(first).Seconds()+float64(seconds) >= 3*halfDay:
		return 0, fmt.Errorf("the dates %s and %s are not one day of service; import each day by itself", s.firstDate, date)
	}
	return seconds + int(day.Sub(first).Seconds()), nil
}
