package met

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// StandardAirDensity is the density in kg/m³ for which power curves are given.
const StandardAirDensity = 1.225

const (
	zeroCelsius      = 273.15  // K
	lapseRate        = 0.0065  // K/m, in the standard atmosphere
	pressureExponent = 5.25588 // g·M/(R·lapseRate)
)

// AirDensity returns the density of moist air in kg/m³ by the CIPM-2007 formula, from the
// temperature, the pressure at the station's height, and the relative humidity.
//
// It returns NaN for input that no weather gives, which is usually in the wrong unit: outside
// −100 to 100 °C, 200 to 1200 hPa, or 0 to 100% humidity.
func AirDensity(celsius, hectopascals, percentHumidity float64) float64 {
	if !(math.Abs(celsius) <= 100 && hectopascals >= 200 && hectopascals <= 1200 && percentHumidity >= 0 && percentHumidity <= 100) {
		return math.NaN()
	}
	const gasConstant, dryMolarMass, waterMolarMass = 8.314472, 0.02896546, 0.01801528
	t, kelvin, p := celsius, celsius+zeroCelsius, 100*hectopascals
	saturation := math.Exp(1.2378847e-5*kelvin*kelvin - 1.9121316e-2*kelvin + 33.93711047 - 6343.1645/kelvin)
	vapour := percentHumidity / 100 * (1.00062 + 3.14e-8*p + 5.6e-7*t*t) * saturation / p // mole fraction
	if vapour > 1 {
		return math.NaN()
	}
	q := p / kelvin
	compressibility := 1 - q*(1.58123e-6-2.9331e-8*t+1.1043e-10*t*t+(5.707e-6-2.051e-8*t)*vapour+(1.9898e-4-2.376e-6*t)*vapour*vapour) +
		q*q*(1.83e-11-0.765e-8*vapour*vapour)
	return q * dryMolarMass / (compressibility * gasConstant) * (1 - vapour*(1-waterMolarMass/dryMolarMass))
}

// PowerDensity returns the wind's power through one square metre, ½ρv³, in W/m².
func PowerDensity(speed, airDensity float64) float64 { return airDensity * speed * speed * speed / 2 }

// StationPressure brings a sea-level pressure in hPa up to an elevation in m, through air that cools by
// 6.5 K/km to the temperature measured there. If that is NaN, the standard atmosphere's is used.
func StationPressure(seaLevel, elevation, celsius float64) float64 {
	kelvin := celsius + zeroCelsius
	if math.IsNaN(celsius) {
		kelvin = 15 + zeroCelsius - lapseRate*elevation
	}
	if !(kelvin > 0 && seaLevel > 0) {
		return math.NaN()
	}
	return seaLevel * math.Pow(kelvin/(kelvin+lapseRate*elevation), pressureExponent)
}

// AirDensities returns each row's AirDensity in kg/m³, and NaN where the temperature or pressure
// is missing. A missing humidity is taken as 50%, which is within 0.5% in density below 20 °C.
// A reading of up to 105%, as hygrometers give in fog, counts as 100%.
func (s *Series) AirDensities() ([]float64, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	var absent []string
	if _, count := meanOf(s.Temperature); count == 0 {
		absent = append(absent, "temperature")
	}
	if _, count := meanOf(s.Pressure); count == 0 {
		absent = append(absent, "pressure")
	}
	if absent != nil {
		return nil, fmt.Errorf("%s has no %s, so its air density is unknown", s.label(), strings.Join(absent, " or "))
	}
	densities := make([]float64, s.Len())
	for i := range densities {
		humidity := 50.0
		if s.Humidity != nil && !math.IsNaN(s.Humidity[i]) {
			humidity = s.Humidity[i]
		}
		if humidity <= maxHumidity {
			humidity = min(humidity, 100)
		}
		densities[i] = AirDensity(s.Temperature[i], s.Pressure[i], humidity)
	}
	if !slices.ContainsFunc(densities, finite) {
		return nil, fmt.Errorf("no row of %s gives an air density: it needs temperature in °C, pressure in hPa and humidity in %%", s.label())
	}
	return densities, nil
}

// maxHumidity is the highest reading, in %, that a working hygrometer gives.
const maxHumidity = 105
