//! The figures that `/metrics` gives to Prometheus.

use prometheus_client::{
    encoding::{EncodeLabelSet, prometheus_text},
    metrics::{counter::Counter, family::Family, gauge::Gauge, histogram::Histogram},
    registry::Registry,
};
use rolebook_directory::{Error, Result};

const BUCKETS: [f64; 9] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10.0];

/// The route is its pattern and the method one of a few, so the number of series is bounded.
#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
pub struct Endpoint {
    pub method: String,
    pub route: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Answer {
    method: String,
    route: String,
    status: u16,
}

pub struct Metrics {
    registry: Registry,
    requests: Family<Answer, Counter>,
    durations: Family<Endpoint, Histogram, fn() -> Histogram>,
    revision: Gauge,
}

impl Default for Metrics {
    fn default() -> Self {
        let requests = Family::default();
        let durations =
            Family::<_, _, fn() -> Histogram>::new_with_constructor(|| Histogram::new(BUCKETS));
        let revision = Gauge::default();
        let mut registry = Registry::with_prefix("rolebook");
        registry.register("http_requests", "Requests answered", requests.clone());
        registry.register(
            "http_request_duration_seconds",
            "Time to answer",
            durations.clone(),
        );
        registry.register(
            "revision",
            "The last history entry that this server has seen",
            revision.clone(),
        );
        Self {
            registry,
            requests,
            durations,
            revision,
        }
    }
}

impl Metrics {
    pub fn record(&self, endpoint: Endpoint, status: u16, seconds: f64) {
        self.durations.get_or_create(&endpoint).observe(seconds);
        let Endpoint { method, route } = endpoint;
        self.requests
            .get_or_create(&Answer {
                method,
                route,
                status,
            })
            .inc();
    }

    pub fn text(&self, revision: u64) -> Result<String> {
        self.revision.set(revision.cast_signed());
        let mut text = String::new();
        prometheus_text::encode(&mut text, &self.registry).map_err(Error::internal)?;
        Ok(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_keep_their_documented_names() {
        let metrics = Metrics::default();
        metrics.record(
            Endpoint {
                method: "GET".into(),
                route: "/healthz".into(),
            },
            200,
            0.25,
        );
        let text = metrics.text(7).unwrap();
        for line in [
            "# TYPE rolebook_http_requests_total counter",
            r#"rolebook_http_requests_total{method="GET",route="/healthz",status="200"} 1"#,
            r#"rolebook_http_request_duration_seconds_sum{method="GET",route="/healthz"} 0.25"#,
            r#"rolebook_http_request_duration_seconds_count{method="GET",route="/healthz"} 1"#,
            "rolebook_revision 7",
        ] {
            assert!(text.lines().any(|found| found == line), "{line} in {text}");
        }
    }
}
