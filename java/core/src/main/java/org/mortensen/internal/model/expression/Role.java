package org.mortensen.internal.model.expression;

/** What a name stands for. */
public enum Role {
  CONSTANT("a parameter"),
  DEFINITION("a definition"),
  STATE("a state"),
  ESTIMATED("an estimated parameter"),
  DISTURBANCE("a disturbance"),
  INPUT("an input"),
  OUTPUT("an output");

  private final String words;

  Role(String words) {
    this.words = words;
  }

  String words() {
    return words;
  }

  boolean isParameter() {
    return this == CONSTANT || this == ESTIMATED;
  }
}
