export { isMqttString, type MqttStringOptions, mqttString, validateMqttString } from './mqtt.js';
export { type SomeIpStringOptions, someIpString } from './someip.js';
export type { SomeIpEncoding } from './someip-encodings.js';
