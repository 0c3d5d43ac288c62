//! The words in a name, label or comment, reduced to one vocabulary.

/// Each line gives the words that its spellings stand for: English, German and the usual abbreviations.
const SPELLINGS: &[(&str, &str)] = &[
    ("front left", "fl lf vl frontleft leftfront"),
    ("front right", "fr rf vr frontright rightfront"),
    ("rear left", "rl lr hl rearleft leftrear"),
    ("rear right", "rr hr rearright rightrear"),
    ("front", "frt frnt vorn vorne"),
    ("rear", "back hinten"),
    ("left", "lh lft li links l"),
    ("right", "rh rght re rechts r"),
    ("driver", "drv drvr fahrer fa"),
    ("passenger", "pass psng psngr pas ast beifahrer bf"),
    ("vehicle", "veh car fzg"),
    ("speed", "spd speeds velocity vel geschw geschwindigkeit"),
    ("vehicle speed", "vss vehspd vehiclespeed"),
    ("wheel", "whl wheels"),
    ("wheel speed", "radgeschw radgeschwindigkeit wheelspeed"),
    ("steering", "steer strg str sas eps mdps pscm sccm lwi"),
    ("angle", "ang angl"),
    ("steering wheel angle", "lenkradwinkel lenkradw"),
    ("yaw rate", "yawrate gierrate"),
    ("engine", "eng"),
    ("rpm", "drehzahl"),
    ("engine rpm", "motordrehzahl"),
    ("accelerator", "accel gas"),
    ("accelerator pedal", "fahrpedal fahrpedalrohwert"),
    ("pedal", "ped pdl"),
    ("position", "pos"),
    ("brake", "brk brakes"),
    ("park", "parking prk"),
    ("park brake", "handbrake handbremse parkbrake"),
    ("gear", "gearshift shifter prnd prndl waehlhebel fahrstufe"),
    ("door", "doors tuer"),
    ("trunk", "tailgate liftgate heckdeckel heckklappe"),
    ("hood", "bonnet motorhaube"),
    ("belt", "seatbelt seatbelts gurtschloss buckle"),
    ("turn", "blinker blinkers blink blinken turnsignal"),
    ("signal", "sig signals"),
    ("light", "lights lamp lamps lght lighting licht"),
    ("beam", "beams"),
    ("low", "dipped dipd"),
    ("low beam", "abblendlicht lowbeam"),
    ("high beam", "fernlicht highbeam"),
    ("hazard", "hazards warnblinken"),
    ("odometer", "odo kilometerstand"),
    ("temperature", "temp tmp temperatur"),
    ("outside", "ambient amb outdoor exterior aussen"),
    ("cabin", "cab interior inside"),
    ("coolant", "clnt"),
    ("tyre", "tire tyres tires tpms"),
    ("pressure", "press pres prs"),
    ("level", "lvl"),
    ("battery", "batt bat"),
    ("voltage", "volt volts spannung"),
    ("open", "opened ajar offen geoeffnet geöffnet"),
    ("closed", "close shut geschlossen"),
    ("on", "active activ actv aktiv akt ein true yes"),
    ("off", "inactive inaktiv aus false"),
    ("not", "no nicht kein keine"),
    ("pressed", "depressed betaetigt betätigt"),
    ("applied", "appd angezogen"),
    ("displayed", "display dsply angez anzeige indicated"),
    ("lock", "locks"),
    ("indicator", "ind indicators"),
    ("switch", "sw"),
    ("fastened", "latched buckled belted gesteckt"),
    ("unfastened", "unlatched unbuckled unbelted"),
    ("request", "req rq rqst requested cmd command desired demand anf soll"),
    ("target", "trg trgt tgt"),
    ("fault", "flt error err fail failed failure fehler def defekt faulty"),
    ("invalid", "sna init initializing unknown undefined unavailable reserved ungueltig ungültig"),
    ("checksum", "crc chksm cksum chksum"),
    ("counter", "cnt ctr count bz alive alv"),
    ("valid", "validity qf qbit quality ub"),
    ("limit", "lim max min mx mn threshold"),
    ("warning", "warn chime reminder"),
    ("button", "btn buttons taster"),
];

/// Words that change nothing about what a signal measures: fillers, and the names of common control units.
const NEUTRAL: &str = "state status stat sts actual actl act value val signal sensor sensors snsr data info \
    information module message msg packet can hs hsc hscan the of is \
    abs ab bcm body c cf cgw clu cluster cr di ebcm ecm ecu ems esc esp gateway ge gtw gw gway ic ipc kbi \
    kombi mo pcm scs tcm tcu vcfront vcleft vcright vcu vsa vsc";

/// Words that make a signal something about a value rather than the value itself.
const NOT_THE_VALUE: &str = "request target fault invalid checksum counter valid limit warning button \
    diag unit units sign vz offset enable enabled calibrated rel relative lead";

/// Words in a message's name that suggest wishes or other vehicles rather than this car's state.
const NOT_THIS_CAR: &str = "request target lkas lka lead radar track object obj trailer anhaenger gps";

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

#[derive(Default)]
pub(super) struct Words {
    words: Vec<String>,
    /// Whether a number stood among them, as in the second of two like signals.
    pub(super) is_numbered: bool,
}

impl Words {
    pub(super) fn of(text: &str) -> Self {
        let mut all = Self::default();
        for piece in pieces(text).map(str::to_lowercase) {
            if piece.starts_with(|c: char| c.is_ascii_digit()) {
                all.is_numbered = true;
            } else if let Some((meaning, _)) =
                SPELLINGS.iter().find(|(_, spellings)| is_among(&piece, spellings))
            {
                all.words.extend(meaning.split(' ').map(str::to_owned));
            } else {
                all.words.push(piece);
            }
        }
        all
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    /// Whether it has one of the words of a list that spaces separate.
    pub(super) fn has_any(&self, list: &str) -> bool {
        self.words.iter().any(|own| is_among(own, list))
    }

    /// The words that are neither neutral nor in one of `lists`.
    pub(super) fn beyond(&self, lists: &[&str]) -> Vec<&str> {
        let is_known = |word: &&str| is_among(word, NEUTRAL) || lists.iter().any(|list| is_among(word, list));
        self.words.iter().map(String::as_str).filter(|word| !is_known(word)).collect()
    }

    pub(super) fn is_about_a_value(&self, except: &str) -> bool {
        self.words.iter().any(|word| is_among(word, NOT_THE_VALUE) && !is_among(word, except))
    }

    pub(super) fn is_about_something_else(&self) -> bool {
        self.has_any(NOT_THIS_CAR)
    }
}

/// Splits at separators, between letters and digits, and at the humps of `camelCase` and `ABSWheel`.
pub(super) fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches(|c: char| !c.is_alphanumeric());
        let mut before = text.chars().next()?;
        let ends_piece = |&(at, c): &(usize, char)| {
            let starts_word = || text[at + c.len_utf8()..].starts_with(char::is_lowercase);
            let is_hump = c.is_uppercase() && (before.is_lowercase() || starts_word());
            let ends = !c.is_alphanumeric() || c.is_ascii_digit() != before.is_ascii_digit() || is_hump;
            before = c;
            ends
        };
        let end = text.char_indices().skip(1).find(ends_piece).map_or(text.len(), |(at, _)| at);
        let (piece, rest) = text.split_at(end);
        text = rest;
        Some(piece)
    })
}
