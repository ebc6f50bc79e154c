export { UserError } from '../../shared/user-error';
export { UnsafeEdit } from '../edit/unsafe-edit';
