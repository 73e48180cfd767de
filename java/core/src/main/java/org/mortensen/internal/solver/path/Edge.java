package org.mortensen.internal.solver.path;

import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.Element;
import org.mortensen.internal.solver.transition.Step;

/**
 * The way from one node to the next.
 *
 * @param arc from the node's present point
 * @param element linearised at that point or at an earlier one
 */
public record Edge(Step step, Arc arc, Element element) {}
