# For a Prometheus without the operator: scrapes each pod with the read token, which it must find in the file below.
scrape_configs:
  - job_name: irfserve
    authorization:
      credentials_file: /etc/prometheus/secrets/irfserve/IRFSERVE_READ_TOKEN
    # Inside the network of docker-compose.yml, instead: dns_sd_configs: [{ names: [replica], type: A, port: 8080 }]
    kubernetes_sd_configs:
      - role: pod
        selectors: [{ role: pod, label: app=irfserve }]
