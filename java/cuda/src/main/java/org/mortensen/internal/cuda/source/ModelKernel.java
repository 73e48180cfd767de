package org.mortensen.internal.cuda.source;

import static org.mortensen.internal.cuda.source.CudaText.constant;

import java.util.Map;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Program;

/** The open-loop kernel of one model: native-kernels/open_loop.cu with its model.cuh. */
public record ModelKernel(KernelShape shape, String source) {
  /** The model's instructions that take a thread about as long as a step of a vector sweep. */
  private static final int INSTRUCTIONS_A_STEP = 200;

  /** Emits the kernel for devices that give a block so many bytes of shared memory. */
  public static ModelKernel of(Model model, int sharedLimit) {
    ModelBlocks blocks = ModelBlocks.of(model);
    KernelShape shape = KernelShape.of(model, blocks, sharedLimit);
    Program hessian = model.program(Order.HESSIAN);
    boolean unrolled = shape.side() == 1;
    String header =
        "// The model: N states, M disturbances, P inputs and R outputs.\n"
            + constant("N", model.states())
            + constant("M", model.disturbances())
            + constant("P", model.inputs())
            + constant("R", model.outputs())
            + constant("MODEL_COST", 1 + KernelShape.instructions(hessian) / INSTRUCTIONS_A_STEP)
            + layout(shape)
            + "#include \"operations.cuh\"\n#include \"pattern.cuh\"\n"
            + blocks.definitions()
            + ProgramSource.of("JacobianProgram", model.program(Order.JACOBIAN), unrolled)
            + ProgramSource.of("HessianProgram", hessian, unrolled);
    return new ModelKernel(shape, KernelSource.of("open_loop.cu", Map.of("model.cuh", header)));
  }

  private static String layout(KernelShape shape) {
    return "#define TEAM_SIDE %s\nconstexpr bool RESIDENT = %s;\n"
            .formatted(shape.side(), shape.resident())
        + constant("TILE", shape.tile())
        + constant("LANES", shape.lanes())
        + constant("SLOTS", shape.slots())
        + constant("SHARED_BYTES", shape.sharedBytes())
        + constant("NODE_DOUBLES", shape.nodeDoubles())
        + constant("HEAD_DOUBLES", shape.headDoubles());
  }
}
