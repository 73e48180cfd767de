package org.mortensen.internal.record;

import java.util.List;
import org.mortensen.internal.model.Experiment;

/** The measured outputs and the known inputs of a record, in the model's order. */
public record Channels(List<Output> outputs, List<Input> inputs, Experiment experiment) {
  /** Makes those of a plain experiment. */
  public Channels(List<Output> outputs, List<Input> inputs) {
    this(outputs, inputs, Experiment.PLAIN);
  }

  public Channels {
    outputs = List.copyOf(outputs);
    inputs = List.copyOf(inputs);
  }

  /**
   * A measured output.
   *
   * @param period the period of an angle, and 0 for anything else
   */
  public record Output(String name, String column, double std, double period) {}

  /**
   * A known input.
   *
   * @param linearHold whether it is interpolated between rows, and not held
   */
  public record Input(String name, String column, boolean linearHold) {}
}
