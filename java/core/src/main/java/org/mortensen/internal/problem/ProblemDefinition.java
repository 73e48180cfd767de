package org.mortensen.internal.problem;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Supplier;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.record.InputHistory;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Rows;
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

  /** Reads the given data file, or else the problem's own; with neither, simulates the record. */
  public Measurements measurements(Optional<Path> dataOverride) {
    Optional<Path> file = dataOverride.or(() -> dataFile);
    if (file.isEmpty() && !simulated) {
      throw new BadInputException(
          source
              + ": there is no record to estimate from. Name a file with --data or with file ="
              + " \"...\" in [data], or add a [simulation]");
    }
    return accept(file.isPresent() ? RecordReader.read(file.get(), layout) : simulate());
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
    return record.map(this::acceptRun);
  }

  private Measurements acceptRun(Measurements record) {
    double[] inputs = new double[model.inputs()];
    record.signals().inputs(record.start(), inputs);
    checkPrior(record, inputs);
    double[] jumps = model.breakpoints(record.start(), record.end());
    return jumps.length == 0
        ? record
        : record.with(
            new SplitSignals(
                record.signals(), Breakpoints.union(record.signals().breakpoints(), jumps)),
            record.rows());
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
    public double[] impulses(double time) {
      return signals.impulses(time);
    }

    @Override
    public InputHistory history(int input) {
      return signals.history(input);
    }

    @Override
    public double[] laterBreakpoints() {
      return signals.laterBreakpoints();
    }

    @Override
    public String fingerprint() {
      return signals.fingerprint();
    }
  }
}
