<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>tarball</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <fileSets>
    <fileSet>
      <directory>${project.build.directory}/dist</directory>
      <outputDirectory>.</outputDirectory>
      <excludes>
        <!-- From `carpool tune`, and good only for the Java and the path that it ran with. -->
        <exclude>lib/carpool.jsa</exclude>
      </excludes>
    </fileSet>
  </fileSets>
</assembly>
