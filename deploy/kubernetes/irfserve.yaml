# Set the image and IRFSERVE_GRIDS, and create the secret "irfserve"; see docs/operations.md.
apiVersion: v1
kind: ConfigMap
metadata:
  name: irfserve
data:
  IRFSERVE_GRIDS: s3://my-bucket/grids
  AWS_REGION: us-east-1
  # For a server other than AWS's:
  # IRFSERVE_S3_ENDPOINT: https://s3.example.org
  IRFSERVE_WORKERS: "2"
  IRFSERVE_GRID_MEMORY_MB: "512"
  IRFSERVE_CACHE_MB: "256"
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: irfserve
spec:
  selector:
    matchLabels: { app: irfserve }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app: irfserve }
      # Annotations cannot carry a token. With a read token, drop them and use pod-monitor.yaml or ../prometheus.yml.
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      automountServiceAccountToken: false
      # A service named irfserve would otherwise set IRFSERVE_PORT to its URL.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: irfserve }
      containers:
        - name: irfserve
          image: registry.example.org/irfserve:0.1.0
          envFrom:
            - configMapRef: { name: irfserve }
            - secretRef: { name: irfserve }
          ports:
            - { name: http, containerPort: 8080 }
          # Up to 10 minutes before liveness counts. Not /readyz: a restart would not help a pod that waits for its store.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # Keep answering until the service's endpoints have dropped this pod.
            preStop:
              exec: { command: [sleep, "5"] }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            # Above the sum in docs/operations.md, also with the default budgets and workers.
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: uploads, mountPath: /tmp }
      volumes:
        - name: uploads
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: irfserve
spec:
  selector: { app: irfserve }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: irfserve
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: irfserve }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: irfserve
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: irfserve }
