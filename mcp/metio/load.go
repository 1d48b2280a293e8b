// Package metio reads, downloads and writes wind data.
package metio

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/metio/provenance"
)

// Loader holds the settings for reading a file.
type Loader struct {
	Speed string // name of the speed column
}

// Load reads the series in a file.
func Load(ctx context.Context, path string) (*met.Series, error) { return Loader{}.Load(ctx, path) }

// Load reads the series in a KNMI zip, or in a CSV file of time, speed and direction.
func (l Loader) Load(ctx context.Context, path string) (*met.Series, error) {
	data, err := provenance.ReadFile(ctx, path, 1<<30)
	if err != nil {
		return nil, err
	}
	var packed io.Reader = bytes.NewReader(data)
	if archive, zipErr := zip.NewReader(bytes.NewReader(data), int64(len(data))); zipErr == nil && len(archive.File) > 0 {
		packed, err = archive.File[0].Open()
	} else if strings.HasSuffix(path, ".gz") {
		packed, err = gzip.NewReader(packed)
	}
	if err == nil {
		data, err = io.ReadAll(packed)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	nan := math.NaN()
	name, _, _ := strings.Cut(filepath.Base(path), ".")
	s := &met.Series{Site: met.Site{Name: name, Lat: nan, Lon: nan, Elevation: nan, Height: nan}, Step: 10 * time.Minute}
	_, body, knmi := strings.Cut(string(data), "# STN,")
	if knmi {
		s.Step = time.Hour
	} else {
		body = string(data)
	}
	_, body, _ = strings.Cut(body, "\n")
	put := func(column *[]float64, row int, value float64) {
		for len(*column) <= row {
			*column = append(*column, nan)
		}
		(*column)[row] = value
	}
	var cells []string
	number := func(i int) float64 {
		if value, err := strconv.ParseFloat(strings.TrimSpace(cells[i]), 64); err == nil {
			return value
		}
		return nan
	}
	for line := range strings.Lines(body) {
		cells = cells[:0]
		for cell := range strings.SplitSeq(line, ",") {
			cells = append(cells, cell)
		}
		if len(cells) < 3 || knmi && len(cells) < 18 {
			continue
		}
		var stamp time.Time
		if knmi {
			day := int(number(1))
			stamp = time.Date(day/10000, time.Month(day/100%100), day%100, int(number(2))-1, 0, 0, 0, time.UTC)
		} else if stamp, err = time.Parse("2006-01-02T15:04Z", cells[0]); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if s.Speed == nil {
			s.Start = stamp
		}
		row := int(stamp.Sub(s.Start) / s.Step)
		if row < 0 {
			return nil, fmt.Errorf("%s: stamps run backwards", path)
		}
		if !knmi {
			put(&s.Speed, row, number(1))
			put(&s.Direction, row, math.Mod(number(2), 360))
			continue
		}
		direction := number(3)
		if direction == 0 || direction == 990 {
			direction = nan
		}
		put(&s.Speed, row, number(4)/10)
		put(&s.Direction, row, math.Mod(direction, 360))
		put(&s.Temperature, row, number(7)/10)
		put(&s.Pressure, row, number(14)/10)
		put(&s.Humidity, row, number(17))
	}
	return s, nil
}

// LoadNetwork reads a table of name, latitude, longitude, elevation and file.
func LoadNetwork(ctx context.Context, path string) (*met.Network, error) {
	data, err := provenance.ReadFile(ctx, path, 1<<20)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(rows) < 2 || len(rows[0]) != 5 {
		return nil, fmt.Errorf("%s is not a table of name, latitude, longitude, elevation and file", path)
	}
	network := &met.Network{Stations: make([]*met.Series, len(rows)-1)}
	errs := make([]error, len(rows)-1)
	var group sync.WaitGroup
	for i, row := range rows[1:] {
		group.Go(func() {
			s, err := Load(ctx, filepath.Join(filepath.Dir(path), row[4]))
			if err != nil {
				errs[i] = err
				return
			}
			s.Name = row[0]
			for j, field := range []*float64{&s.Lat, &s.Lon, &s.Elevation} {
				*field, err = strconv.ParseFloat(row[j+1], 64)
				errs[i] = errors.Join(errs[i], err)
			}
			for j := range s.Pressure {
				s.Pressure[j] *= math.Pow(1-0.0065*s.Elevation/288.15, 5.255)
			}
			network.Stations[i] = s
		})
	}
	group.Wait()
	return network, errors.Join(errs...)
}
