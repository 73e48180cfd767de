<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.mortensen</groupId>
    <artifactId>mortensen-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>mortensen-cli</artifactId>
  <description>The mortensen command.</description>

  <dependencies>
    <dependency>
      <groupId>org.mortensen</groupId>
      <artifactId>mortensen-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.mortensen</groupId>
      <artifactId>mortensen-report</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.mortensen</groupId>
      <artifactId>mortensen-cuda</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
      <version>0.10.2</version>
    </dependency>
  </dependencies>
</project>
