FROM maven:3-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn -B -Dquick -Dmaven.test.skip package

FROM eclipse-temurin:17-jre
RUN useradd --system --create-home --home-dir /data carpool
COPY --from=build /source/target/dist /opt/carpool
ENV PATH=/opt/carpool/bin:$PATH
USER carpool
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["carpool"]
CMD ["serve", "--host", "0.0.0.0", "--data-dir", "/data/carpool"]
