# For the Prometheus Operator: scrapes each replica with the read token. Without a read token, drop `authorization`.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: irfserve
spec:
  selector:
    matchLabels: { app: irfserve }
  podMetricsEndpoints:
    - port: http
      path: /metrics
      authorization:
        credentials: { name: irfserve, key: IRFSERVE_READ_TOKEN }
