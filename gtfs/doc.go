// Package gtfs turns a day of a GTFS feed, or a timetable from a spreadsheet, into
// an instance, and writes schedules back as the feed's blocks, or as a TODS overlay on it.
package gtfs
