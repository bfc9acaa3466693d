<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.startrail</groupId>
    <artifactId>startrail</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>startrail-publish</artifactId>

  <properties>
    <may.use.1>cache</may.use.1>
    <may.use.2>http</may.use.2>
    <may.use.3>bitswap</may.use.3>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-cache</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-http</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-bitswap</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
