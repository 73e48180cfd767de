package org.mortensen.internal.problem;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.record.Run;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.record.csv.DataLayout;
import org.mortensen.internal.record.csv.RecordReader;
import org.mortensen.internal.record.simulation.Breakpoints;
import org.mortensen.run.BadInputException;

/**
 * A problem file, checked and compiled.
 *
 * @param source the file's name, for messages
 * @param dataFile the record that the file names
 * @param simulated whether the file has a {@code [simulation]} to stand in for a data file
 * @param simulation computes the simulated record
 */
public record ProblemDefinition(
    String source,
    Model model,
    MethodSettings method,
    DataLayout layout,
    Optional<Path> dataFile,
    boolean simulated,
    Supplier<Measurements> simulation) {

  /** Returns the record of a problem with one run, and refuses a problem that declares several. */
  public Measurements measurements(Optional<Path> dataOverride) {
    RecordReader.requireOneRun(source, layout);
    return runs(dataOverride).get(0).measurements();
  }

  /**
   * Reads the given data file, or else the problem's own; with neither, simulates the record. The
   * runs come in the order of their first rows. A record without a run column is one unnamed run.
   */
  public List<Run> runs(Optional<Path> dataOverride) {
    Optional<Path> file = dataOverride.or(() -> dataFile);
    if (file.isEmpty() && !simulated) {
      throw new BadInputException(
          source
              + ": there is no record to estimate from. Name a file with --data or with file ="
              + " \"...\" in [data], or add a [simulation]");
    }
    List<Run> runs =
        file.isPresent() ? RecordReader.runs(file.get(), layout) : List.of(new Run("", simulate()));
    return runs.stream().map(run -> new Run(run.name(), accept(run.measurements()))).toList();
  }

  /** Simulates the record, whether or not the problem names a data file. */
  public Measurements simulate() {
    return simulation.get();
  }

  /**
   * Readies a record from any source for this model. It refuses a model that cannot be linearised
   * at the prior mean, and adds the times at which the model itself jumps to the breakpoints.
   */
  public Measurements accept(Measurements record) {
    double[] inputs = new double[model.inputs()];
    record.signals().inputs(record.start(), inputs);
    checkPrior(record, inputs);
    double[] jumps = model.breakpoints(record.start(), record.end());
    if (jumps.length == 0) {
      return record;
    }
    return new Measurements(
        record.continuous(),
        record.start(),
        record.outputTimes(),
        new SplitSignals(
            record.signals(), Breakpoints.union(record.signals().breakpoints(), jumps)),
        record.rows(),
        record.truth(),
        record.warnings());
  }

  /** Checks the rates, and the outputs that have a reading at the start. */
  private void checkPrior(Measurements record, double[] inputs) {
    double time = record.start();
    Rows rows = record.rows();
    BitSet used = new BitSet();
    used.set(0, model.states());
    for (int j = 0; j < model.outputs(); j++) {
      used.set(
          model.states() + j,
          record.continuous() || (rows.times()[0] == time && !Double.isNaN(rows.outputs()[0][j])));
    }
    double[] z = Arrays.copyOf(model.variables().mean(), model.states() + model.disturbances());
    Optional<String> fault =
        model.restrictedTo(used).explainNonFinite(time, z, inputs, Order.JACOBIAN);
    if (fault.isPresent()) {
      throw new BadInputException(fault.get() + ". The states there are at their prior mean");
    }
  }

  private record SplitSignals(Signals signals, double[] breakpoints) implements Signals {
    @Override
    public void inputs(double time, double[] into) {
      signals.inputs(time, into);
    }

    @Override
    public void outputs(double time, double[] into) {
      signals.outputs(time, into);
    }

    @Override
    public String fingerprint() {
      return signals.fingerprint();
    }
  }
}
