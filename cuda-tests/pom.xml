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

  <properties>
    <mortensen.gpu>none</mortensen.gpu>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.mortensen</groupId>
      <artifactId>mortensen-cuda</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <mortensen.gpu>${mortensen.gpu}</mortensen.gpu>
          </systemPropertyVariables>
          <environmentVariables>
            <XDG_CACHE_HOME>${project.build.directory}/cache</XDG_CACHE_HOME>
          </environmentVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- The suite on this machine's GPUs. -->
      <id>cuda</id>
      <properties>
        <mortensen.gpu>device</mortensen.gpu>
      </properties>
    </profile>
    <profile>
      <!-- The suite through the stand-ins and the real NVRTC. .ci/cuda sets the properties. -->
      <id>stand-in</id>
      <properties>
        <mortensen.gpu>stand-in</mortensen.gpu>
        <standIn.preload />
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <configuration>
              <systemPropertyVariables>
                <mortensen.standIn>${standIn.folder}</mortensen.standIn>
                <mortensen.nvrtc>${standIn.nvrtc}</mortensen.nvrtc>
              </systemPropertyVariables>
              <environmentVariables>
                <LD_LIBRARY_PATH>${standIn.folder}:${standIn.nvrtc}</LD_LIBRARY_PATH>
                <LD_PRELOAD>${standIn.preload}</LD_PRELOAD>
                <!-- The JVM handles its own faults, and frees little at exit. -->
                <ASAN_OPTIONS>handle_segv=0:handle_sigfpe=0:detect_leaks=0</ASAN_OPTIONS>
              </environmentVariables>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
