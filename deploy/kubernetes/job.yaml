# Runs an estimate in shards. The pod that finishes last gathers the samples and writes the results.
#
# Set the image, the volume claim (ReadWriteMany, with problem.toml in it), a user who can write to
# it, and the number of shards in completions and SHARDS. Then: kubectl apply -f job.yaml
apiVersion: batch/v1
kind: Job
metadata:
  name: mortensen
spec:
  completionMode: Indexed
  completions: 4
  parallelism: 4
  backoffLimit: 8
  podFailurePolicy:
    rules:
      # An evicted pod starts again, and computes only what the store lacks.
      - action: Ignore
        onPodConditions:
          - type: DisruptionTarget
            status: "True"
      # Bad input, a missed tolerance and a missing back end would only repeat themselves.
      - action: FailJob
        onExitCodes:
          containerName: mortensen
          operator: In
          values: [2, 3, 4]
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        # By default Kubernetes does not apply fsGroup to a ReadWriteMany volume, so its files keep
        # their owner. Put that user and group here; the image runs as any.
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
      containers:
        - name: mortensen
          image: mortensen:cuda
          workingDir: /data
          command: ["/bin/sh", "-ec"]
          args:
            - |
              # Backquotes, since Kubernetes gives a dollar sign with brackets a meaning of its own.
              if [ ! -w . ]; then
                echo "The volume belongs to `stat -c %u:%g .`, and user `id -u` cannot write to it." \
                  "Set runAsUser and runAsGroup." >&2
                exit 2
              fi
              set -- problem.toml --store samples
              status=0
              mortensen sample "$@" --shard "`expr "$JOB_COMPLETION_INDEX" + 1`/$SHARDS" || status=$?
              # Status 3 means that some solves failed, and the gathering run tries them again.
              [ "$status" -eq 0 ] || [ "$status" -eq 3 ] || exit "$status"
              mkdir -p "finished/$JOB_UID/$JOB_COMPLETION_INDEX"
              [ "`ls "finished/$JOB_UID" | wc -l`" -eq "$SHARDS" ] || exit 0
              exec mortensen estimate "$@" --out results
          # Leave NVIDIA_VISIBLE_DEVICES out: a value here would replace the device plugin's.
          env:
            - name: SHARDS
              value: "4"
            - name: JOB_UID
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['batch.kubernetes.io/controller-uid']
          resources:
            limits:
              cpu: "4"
              memory: 8Gi
              nvidia.com/gpu: 1 # Remove this line to run on the CPU.
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /data
      volumes:
        - name: data
          persistentVolumeClaim:
            claimName: mortensen-data
