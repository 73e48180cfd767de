package org.mortensen.internal.model;

/** How far an evaluation differentiates. Each order includes those before it. */
public enum Order {
  VALUES,
  JACOBIAN,
  HESSIAN
}
