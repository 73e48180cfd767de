package org.mortensen.internal.sampling.store;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjIntConsumer;
import org.mortensen.internal.record.Digest;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;

/**
 * A sampler that keeps what it computes in a folder, and computes only what is not there. Any
 * number of processes may share the folder. A failed solve is not kept, so it is tried again.
 */
public final class StoredSampler implements Sampler {
  /** Raise this with every change to a solver that moves its samples by more than its tolerance. */
  static final int SOLVER_REVISION = 1;

  private static final int KEY_DIGITS = 32;
  private static final int FAULTS_NAMED = 3;

  private final Sampler solver;
  private final Path store;
  private final String model;
  private final String signals;
  private final Execution execution;
  private final Map<SolverSettings, Folder> folders = new HashMap<>();
  private final Set<Catalogue.Place> reused = new HashSet<>();
  private final AtomicLong computed = new AtomicLong();

  /** The samples of one key. */
  private record Folder(Catalogue catalogue, SegmentWriter writer) {}

  /** Wraps the solver of the model and the signals that have the given fingerprints. */
  public StoredSampler(
      Sampler solver, Path store, String model, String signals, Execution execution) {
    if (Files.exists(store) && !Files.isDirectory(store)) {
      throw new BadInputException(
          store + ": the store must be a folder, but this is a file. Name another.");
    }
    this.solver = solver;
    this.store = store;
    this.model = model;
    this.signals = signals;
    this.execution = execution;
  }

  /** Returns how many distinct samples were taken from other runs. */
  public synchronized int reused() {
    return reused.size();
  }

  /** Returns how many samples were computed and stored. */
  public long computed() {
    return computed.get();
  }

  @Override
  public synchronized void sample(
      List<OpenLoopProblem> batch, SolverSettings settings, ObjIntConsumer<Sample> sink) {
    if (batch.isEmpty()) {
      return;
    }
    int states = batch.get(0).arrival().centre().length;
    Folder folder = folders.computeIfAbsent(settings, key -> open(key, states));
    List<Integer> missing = reuse(folder, batch, sink);
    if (missing.isEmpty()) {
      return;
    }
    report(folder.catalogue());
    List<OpenLoopProblem> rest = missing.stream().map(batch::get).toList();
    try {
      solver.sample(
          rest,
          settings,
          (sample, index) -> {
            keep(folder.writer(), rest.get(index), sample);
            sink.accept(sample, missing.get(index));
          });
    } finally {
      folder.writer().settle();
    }
  }

  static String key(int revision, String model, String signals, SolverSettings settings) {
    Digest digest = new Digest("samples").add(revision).add(model).add(signals);
    return digest.add(settings.solver().name()).add(settings.tolerance()).hex();
  }

  private Folder open(SolverSettings settings, int states) {
    String key = key(SOLVER_REVISION, model, signals, settings);
    SegmentFormat format = new SegmentFormat(key, states);
    Path path =
        store.resolve("format-" + SegmentFormat.VERSION).resolve(key.substring(0, KEY_DIGITS));
    return new Folder(new Catalogue(path, format), new SegmentWriter(path, format));
  }

  /** Hands over the stored samples of a batch, and returns the indices of the others. */
  private List<Integer> reuse(
      Folder folder, List<OpenLoopProblem> batch, ObjIntConsumer<Sample> sink) {
    folder.catalogue().refresh();
    List<Integer> missing = new ArrayList<>();
    for (int i = 0; i < batch.size(); i++) {
      execution.checkCancelled();
      Optional<Catalogue.Place> place = folder.catalogue().find(Question.of(batch.get(i)));
      Optional<Sample> stored = place.flatMap(folder.catalogue()::load);
      if (stored.isEmpty()) {
        missing.add(i);
        continue;
      }
      place.filter(found -> !found.file().equals(folder.writer().file())).ifPresent(reused::add);
      Sample sample = stored.get();
      sink.accept(
          new Sample(
              sample.status(),
              batch.get(i).grid().end(),
              sample.point(),
              sample.value(),
              sample.gradient(),
              sample.hessian()),
          i);
    }
    return missing;
  }

  private void keep(SegmentWriter writer, OpenLoopProblem problem, Sample sample) {
    if (sample.converged()) {
      Question question = Question.of(problem);
      writer.append(
          new SegmentFormat.Entry(question, question.slack(problem.arrival(), sample), sample));
      computed.incrementAndGet();
    }
  }

  /** Harm is reported while it may cost something: not once every sample is there again. */
  private void report(Catalogue catalogue) {
    catalogue.faults().entrySet().stream()
        .limit(FAULTS_NAMED)
        .forEach(
            fault ->
                execution.warn(
                    "The store's file %s %s. Its intact samples are used, and the others are computed again."
                        .formatted(fault.getKey(), fault.getValue())));
    int more = catalogue.faults().size() - FAULTS_NAMED;
    if (more > 0) {
      execution.warn(more + " more files in the store " + store + " are torn or damaged.");
    }
  }
}
