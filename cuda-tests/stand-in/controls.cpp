// The native methods of StandIn.java, through which tests set the machine up and inspect it.

#include <jni.h>

#include <vector>

#include "machine.h"

using namespace stand_in;

#define NATIVE(type, name) extern "C" JNIEXPORT type Java_org_mortensen_internal_cuda_StandIn_##name

static long& number_named(JNIEnv* java, jstring name) {
  const char* characters = java->GetStringUTFChars(name, nullptr);
  long& found = number(characters);
  java->ReleaseStringUTFChars(name, characters);
  return found;
}

NATIVE(void, reset)(JNIEnv*, jclass) {
  STAND_IN_LOCK();
  reset();
}

NATIVE(void, write)(JNIEnv* java, jclass, jstring name, jlong value) {
  STAND_IN_LOCK();
  number_named(java, name) = value;
}

NATIVE(jlong, read)(JNIEnv* java, jclass, jstring name) {
  STAND_IN_LOCK();
  return number_named(java, name);
}

NATIVE(jstring, violations)(JNIEnv* java, jclass) {
  STAND_IN_LOCK();
  std::string report = machine().violations;
  for (const CUctx_st& context : machine().contexts) {
    if (context.references != 0) report += "a context is still retained\n";
  }
  if (current() != nullptr) report += "a context is still current\n";
  return java->NewStringUTF(report.c_str());
}

NATIVE(jintArray, barrierLines)(JNIEnv* java, jclass) {
  STAND_IN_LOCK();
  const std::vector<jint> lines(machine().barrier_lines.begin(), machine().barrier_lines.end());
  jintArray array = java->NewIntArray(lines.size());
  java->SetIntArrayRegion(array, 0, lines.size(), lines.data());
  return array;
}
