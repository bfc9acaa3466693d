<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.startrail</groupId>
    <artifactId>startrail</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>startrail-integration-tests</artifactId>

  <properties>
    <may.use.1>*</may.use.1>
  </properties>

  <dependencies>
    <!-- Listed so that the reactor packages the jars first: the tests run them as processes. -->
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-agent</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.startrail</groupId>
      <artifactId>startrail-node</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>install-and-check-helia</id>
            <phase>pre-integration-test</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <skip>${skipTests}</skip>
              <executable>${project.basedir}/helia/prepare</executable>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Nabu always starts mDNS, so the test JVM and all that it starts get a network of their own. -->
    <profile>
      <id>nabu</id>
      <activation>
        <property>
          <name>env.NABU_JAR</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <configuration>
              <jvm>${project.basedir}/isolated/bin/java</jvm>
              <environmentVariables>
                <JAVA_HOME>${java.home}</JAVA_HOME>
              </environmentVariables>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
