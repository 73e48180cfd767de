# Builds the test-only stand-ins for libcuda.so.1 and libcublas.so.12 into BUILD.
#   make BUILD=folder CUDA_INCLUDE=folder-of-cuda.h [SANITIZE=1]

JAVA_HOME ?= $(patsubst %/bin/javac,%,$(realpath $(shell command -v javac)))
OUT := $(abspath $(BUILD))
COMMON := -std=c++17 -fPIC -Wall -Wextra -Werror $(if $(SANITIZE),-O1 -g -fsanitize=address,-O2)

# Like NVRTC, and unlike Java, the kernels' compiler fuses multiplications with additions. GCC counts
# that among the expensive optimisations, which -O1 leaves out.
KERNEL_COMPILER := $(CXX) $(COMMON) -shared -march=native -fno-strict-aliasing \
  -ffp-contract=fast -fexpensive-optimizations \
  -Wl,-Bsymbolic -Wno-unknown-pragmas -Wno-unused -include \"$(CURDIR)/device.h\"
CXXFLAGS := $(COMMON) -isystem $(CUDA_INCLUDE) -I$(JAVA_HOME)/include -I$(JAVA_HOME)/include/linux \
  -DSTAND_IN_BUILD='"$(OUT)"' -DSTAND_IN_COMPILER='"$(KERNEL_COMPILER)"'

$(OUT)/libcublas.so.12: $(OUT)/cublas.o $(OUT)/libcuda.so.1
	$(CXX) $(COMMON) -shared -Wl,-soname,libcublas.so.12,--default-symver $^ -o $@

$(OUT)/libcuda.so.1: $(addprefix $(OUT)/,machine.o driver.o modules.o blocks.o controls.o)
	rm -f $(OUT)/kernels-*
	$(CXX) $(COMMON) -shared -Wl,-soname,libcuda.so.1 $^ -ldl -o $@

$(OUT)/%.o: %.cpp $(wildcard *.h) Makefile
	@mkdir -p $(OUT)
	$(CXX) $(CXXFLAGS) -c $< -o $@
