<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.tapeloop</groupId>
    <artifactId>tapeloop</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>tapeloop-adapter</artifactId>
  <description>A PCI Fibre Channel adapter for virtual machines</description>

  <dependencies>
    <dependency>
      <groupId>org.tapeloop</groupId>
      <artifactId>tapeloop-host</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tapeloop</groupId>
      <artifactId>tapeloop-appliance</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
