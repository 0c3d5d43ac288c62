//! The v2 car catalog, vehicle profiles and the freshness of values. Time is passed in.
