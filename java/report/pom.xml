<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.mortensen</groupId>
    <artifactId>mortensen-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>mortensen-report</artifactId>
  <description>The HTML report and the figures.</description>

  <dependencies>
    <dependency>
      <groupId>org.mortensen</groupId>
      <artifactId>mortensen-core</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
