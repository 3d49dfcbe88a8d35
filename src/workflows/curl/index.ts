export { commandAsCurl, type CurlOptions } from './command-as-curl';
export { curlFlags, jsonApiOf } from './json-api';
