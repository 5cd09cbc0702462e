// The page's own calculator and schedule, and the tools that let the assistant use them.
const calculator = document.querySelector('#calculator');
const { diameter, height, ml } = calculator.elements;

function calculate() {
  const volume = Math.PI * (diameter.value / 2) ** 2 * height.value;
  ml.value = `${Math.round(volume / 10)} ml`;
  return Math.round(volume / 10);
}
calculator.addEventListener('input', calculate);
calculate();

const tools = {
  calculate_water: {
    description: 'Fills in the calculator on this page, and gives the millilitres for a pot.',
    parameters: {
      type: 'object',
      properties: { diameter: { type: 'number', minimum: 5, maximum: 100, description: 'In cm' } },
      required: ['diameter'],
    },
    run(pot) {
      diameter.value = pot.diameter;
      calculator.scrollIntoView({ block: 'center' });
      return { ml: calculate(), height: height.valueAsNumber };
    },
  },
  save_schedule: {
    description: 'Sets how often a pot is watered.',
    parameters: {
      type: 'object',
      properties: {
        pot: { enum: ['fern', 'monstera'] },
        days: { type: 'integer', minimum: 1, maximum: 60 },
      },
      required: ['pot', 'days'],
    },
    confirm: true,
    run({ pot, days }) {
      const cell = document.querySelector(`[data-pot="${pot}"]`);
      cell.textContent = `${days} days`;
      cell.scrollIntoView({ block: 'center' });
      return { saved: true };
    },
  },
};

/** Draws the calculator's call. It is in this page's DOM, so docs.css styles it. */
const dose = {
  mount(container, call) {
    container.append(document.querySelector('#dose').content.cloneNode(true));
    dose.update(container, call);
  },
  update(container, { state, args, result }) {
    const amount = result ? `${result.ml} ml` : state === 'running' ? '…' : 'No result';
    container.querySelector('strong').textContent = amount;
    container.querySelector('span').textContent = args ? `for a pot ${args.diameter} cm wide` : '';
  },
};

window.Tessera ||= (...call) => (window.Tessera.q ||= []).push(call);
window.Tessera('set', { tools, renderers: { 'tool:calculate_water': dose } });
