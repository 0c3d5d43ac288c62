//! Units as DBCs spell them, and the way from each to the catalog's.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Speed,
    Distance,
    Temperature,
    Pressure,
    Angle,
    AngularSpeed,
    Revolutions,
    Percent,
    Voltage,
}

/// Catalog value = (DBC value − `zero`) × `factor`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Conversion {
    zero: f64,
    factor: f64,
}

const KM_PER_MILE: f64 = 1.609344;
const DEGREES_PER_RADIAN: f64 = 180.0 / std::f64::consts::PI;

/// Quantity, zero, factor, and spellings as [`plain_spelling`] leaves them.
const UNITS: &[(Quantity, f64, f64, &str)] = &[
    (Quantity::Speed, 0.0, 1.0, "km/h kph kmh km/hr kmph kilometerperhour"),
    (Quantity::Speed, 0.0, KM_PER_MILE, "mph mi/h miles/h"),
    (Quantity::Speed, 0.0, 3.6, "m/s mps m/sec meterpersecon meterpersecond"),
    (Quantity::Distance, 0.0, 1.0, "km kilometer kilometers kilometre kilometres"),
    (Quantity::Distance, 0.0, KM_PER_MILE, "mi mile miles"),
    (Quantity::Distance, 0.0, 0.001, "m meter meters metre metres"),
    (Quantity::Temperature, 0.0, 1.0, "c degc degreec degreesc celsius cel ℃ degrecelsi gradc"),
    (Quantity::Temperature, 32.0, 5.0 / 9.0, "f degf degreef degreesf fahrenheit ℉"),
    (Quantity::Temperature, 273.15, 1.0, "k kelvin"),
    (Quantity::Pressure, 0.0, 1.0, "kpa"),
    (Quantity::Pressure, 0.0, 6.894757, "psi"),
    (Quantity::Pressure, 0.0, 100.0, "bar"),
    (Quantity::Pressure, 0.0, 0.1, "mbar hpa"),
    (Quantity::Angle, 0.0, 1.0, "deg degs degree degrees degreofarc grad"),
    (Quantity::Angle, 0.0, DEGREES_PER_RADIAN, "rad"),
    (Quantity::AngularSpeed, 0.0, 1.0, "deg/s deg/sec degree/s degrees/s degreofarcpersecon grad/s"),
    (Quantity::AngularSpeed, 0.0, DEGREES_PER_RADIAN, "rad/s rad/sec"),
    (Quantity::Revolutions, 0.0, 1.0, "rpm 1/min rev/min r/min u/min minutinver"),
    (Quantity::Percent, 0.0, 1.0, "% percent pct"),
    (Quantity::Voltage, 0.0, 1.0, "v volt volts"),
    (Quantity::Voltage, 0.0, 0.001, "mv"),
];

fn plain_spelling(unit: &str) -> String {
    let unit = unit.to_lowercase().replace(['°', 'º', '˚'], "deg").replace([' ', '_', '[', ']'], "");
    unit.strip_prefix("unit").map_or(unit.clone(), str::to_owned)
}

/// What a unit measures, if it is one that we know.
pub(super) fn look_up(unit: &str) -> Option<(Quantity, Conversion)> {
    let unit = plain_spelling(unit);
    let &(quantity, zero, factor, _) =
        UNITS.iter().find(|(.., spellings)| spellings.split(' ').any(|it| it == unit))?;
    Some((quantity, Conversion { zero, factor }))
}

impl Conversion {
    pub(super) const NONE: Self = Self { zero: 0.0, factor: 1.0 };

    pub(super) fn apply(self, value: f64) -> f64 {
        (value - self.zero) * self.factor
    }

    /// The expression that converts the sum of two operands.
    pub(super) fn of_sum(self, a: &str, b: &str) -> String {
        if self == Self::NONE { format!("{a} + {b}") } else { self.expression(&format!("({a} + {b})")) }
    }

    /// The expression that converts `operand`.
    pub(super) fn expression(self, operand: &str) -> String {
        let Self { zero, factor } = self;
        match (zero == 0.0, factor == 1.0) {
            (true, true) => operand.to_owned(),
            (true, false) => format!("{operand} * {factor}"),
            (false, true) => format!("{operand} - {zero}"),
            (false, false) => format!("({operand} - {zero}) / {}", (1e6 / factor).round() / 1e6),
        }
    }
}
