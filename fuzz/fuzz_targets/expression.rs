#![no_main]

mod vehicle;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Escaped, so that any text gets past the TOML parser.
    let escaped: String = text.chars().map(|character| format!("\\U{:08X}", u32::from(character))).collect();
    let profile = format!(
        "vehicle.brand = 'acme'\nbus.can0.dbc = ['car.dbc']\nsignals.speed_kmh = \"{escaped}\"\n\
         actions.go = {{ frame = 'QUICK', stationary = false, set.X = \"{escaped}\" }}"
    );
    vehicle::load_and_drive(profile.as_bytes());
});
