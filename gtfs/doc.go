// Package gtfs turns a day of a GTFS feed, or a timetable from a spreadsheet, into
// an instance, and writes a schedule back as a TODS overlay on its feed.
package gtfs
