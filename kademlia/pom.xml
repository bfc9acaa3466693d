<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.startrail</groupId>
    <artifactId>startrail</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>startrail-kademlia</artifactId>

  <properties>
    <may.use.1>bitswap</may.use.1>
    <may.use.2>addresses</may.use.2>
    <may.use.3>names</may.use.3>
    <may.use.4>wire</may.use.4>
    <may.use.5>common</may.use.5>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-bitswap</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-addresses</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-names</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-wire</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-common</artifactId>
    </dependency>
  </dependencies>
</project>
