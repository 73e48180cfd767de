<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.mortensen</groupId>
    <artifactId>mortensen-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>
  <artifactId>mortensen-cuda-tests</artifactId>
  <description>The tests of the GPU path.</description>

  <dependencies>
    <dependency>
      <groupId>org.mortensen</groupId>
      <artifactId>mortensen-cuda</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
