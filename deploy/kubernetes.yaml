# Set the image to where you pushed yours, then: kubectl apply -f deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: predprey
spec:
  selector:
    matchLabels: { app: predprey }
  template:
    metadata:
      labels: { app: predprey }
    spec:
      # The drain delay, the grace period of 15 s, and a margin.
      terminationGracePeriodSeconds: 25
      containers:
        - name: predprey
          image: predprey:1.0.0
          args: [--drain-delay=5, --grace=15]
          ports: [{ name: http, containerPort: 8080 }]
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            # Past its limit on connections the service refuses the probe too, and then recovers.
            failureThreshold: 6
          resources:
            requests: { cpu: 500m, memory: 128Mi }
            limits: { cpu: "2", memory: 768Mi }
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: predprey
spec:
  selector: { app: predprey }
  ports: [{ name: http, port: 80, targetPort: http }]
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: predprey
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: predprey }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
