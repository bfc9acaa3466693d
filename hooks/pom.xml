<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.startrail</groupId>
    <artifactId>startrail</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>startrail-hooks</artifactId>

  <properties>
    <may.use.1>cache</may.use.1>
    <may.use.2>addresses</may.use.2>
    <may.use.3>kademlia</may.use.3>
    <may.use.4>wire</may.use.4>
    <may.use.5>common</may.use.5>
    <may.use.6>config</may.use.6>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-cache</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-addresses</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-kademlia</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-wire</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-common</artifactId>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-config</artifactId>
    </dependency>
    <dependency>
      <groupId>net.bytebuddy</groupId>
      <artifactId>byte-buddy</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
