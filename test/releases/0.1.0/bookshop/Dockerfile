FROM node:24-slim AS build
WORKDIR /source
COPY package*.json ./
COPY vendor vendor
RUN npm install
COPY . .
ARG BUILD_NUMBER GIT_COMMIT
RUN npm run build

FROM node:24-slim
WORKDIR /app
COPY --from=build /source/dist dist
RUN mkdir data && chown node data
VOLUME /app/data
USER node
ENV HOST=0.0.0.0 PORT=8080
EXPOSE 8080
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/health`).then((r) => process.exit(r.ok ? 0 : 1))"]
CMD ["node", "dist/server.js"]
