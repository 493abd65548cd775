#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rjtex_testsuite::parsers::project(bytes));
