export { stoppingWith } from '@plt/racket-bridge';
