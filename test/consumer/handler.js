export default ({ text }) => `You said ${text}`;
