<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.tapeloop</groupId>
    <artifactId>tapeloop</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>tapeloop-transport</artifactId>
  <description>The port thread and every socket</description>

  <dependencies>
    <dependency>
      <groupId>org.tapeloop</groupId>
      <artifactId>tapeloop-fc-stack</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tapeloop</groupId>
      <artifactId>tapeloop-iscsi</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tapeloop</groupId>
      <artifactId>tapeloop-text</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
    </dependency>
  </dependencies>
</project>
