//! Outcomes as JUnit's XML, which the services of continuous integration show test by test.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use rjtex_compare::suite::{Outcome, Verdict};

use super::report;

pub fn xml(outcomes: &[Outcome], engine: &str) -> Result<String, crate::Failure> {
    let case = |outcome: &Outcome| {
        let trouble = match &outcome.verdict {
            Verdict::Same { .. } => None,
            Verdict::Different { comparison } => Some((NonSuccessKind::Failure, report::comparison(comparison))),
            Verdict::Failed { cause } => Some((NonSuccessKind::Failure, cause.clone())),
            Verdict::Unchecked { cause } => Some((NonSuccessKind::Error, cause.clone())),
        };
        let status = trouble.map_or(TestCaseStatus::success(), |(kind, details)| {
            let mut status = TestCaseStatus::non_success(kind);
            status.set_message(details.lines().next().unwrap_or_default()).set_description(&details);
            status
        });
        let mut case = TestCase::new(&outcome.document, status);
        case.set_classname(engine).set_time(std::time::Duration::from_secs_f64(outcome.rjtex_seconds.unwrap_or(0.0)));
        case
    };
    let (mut suite, mut report) = (TestSuite::new(engine), Report::new("rjtex compare"));
    suite.add_test_cases(outcomes.iter().map(case));
    Ok(report.add_test_suite(suite).to_string()?)
}
